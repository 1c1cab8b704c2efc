import { appPage } from "@/lib/web/console-page";
import { DriftTable } from "./drift-table";
import { ScopesForm } from "./scopes-form";
import { TokenPreview } from "./token-preview";

export default appPage(({ app }) => (
  <>
    <DriftTable appId={app.id} />
    <ScopesForm app={app} />
    <TokenPreview app={app} />
  </>
));
