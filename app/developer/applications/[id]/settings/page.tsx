import { appPage } from "@/lib/web/console-page";
import { DeletePanel, SecretPanel } from "./secret-and-delete";
import { SettingsForm } from "./settings-form";

export default appPage(({ app }) => (
  <>
    <SettingsForm app={app} />
    {app.client_type === "confidential" && <SecretPanel app={app} />}
    <DeletePanel app={app} />
  </>
));
