import { config } from "@/lib/platform/config/config";
import { serverWays } from "@/lib/signin/server-ways";
import { appPage } from "@/lib/web/console-page";
import { BrandingForm } from "./branding-form";

export default appPage(async ({ app }) => (
  <BrandingForm app={app} server={await serverWays()} signupOpen={config().signupOpen} />
));
