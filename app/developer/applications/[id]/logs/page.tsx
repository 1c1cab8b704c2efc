import { RequestList } from "@/components/console/request-list";
import { appPage } from "@/lib/web/console-page";

export default appPage(({ app }) => <RequestList appId={app.id} />);
