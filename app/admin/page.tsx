import { PageHeader } from "@/components/console/page-header";
import { consolePage } from "@/lib/web/console-page";
import { AllApps } from "./all-apps";

export default consolePage("admin", () => (
  <>
    <PageHeader title="All apps" about="Approve an app once you trust where it sends people." />
    <AllApps />
  </>
));
