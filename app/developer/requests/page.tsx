import { PageHeader } from "@/components/console/page-header";
import { RequestList } from "@/components/console/request-list";
import { consolePage } from "@/lib/web/console-page";

export default consolePage("developer", () => (
  <>
    <PageHeader title="Requests" about="The OAuth requests of all your apps, each failure with its diagnosis." />
    <RequestList />
  </>
));
