import { config } from "@/lib/platform/config/config";
import { appPage } from "@/lib/web/console-page";
import { BrandingForm } from "./branding-form";

export default appPage(({ app }) => <BrandingForm app={app} signupOpen={config().signupOpen} />);
