import { config } from "@/lib/platform/config/config";
import { consolePage } from "@/lib/web/console-page";
import { NewApp } from "./new-app";

export default consolePage({ role: "developer", path: () => "/developer/applications/new" }, () => (
  <NewApp issuer={config().urls.api} />
));
