import { Notice } from "@/components/ui/notice";
import { appPage } from "@/lib/web/console-page";
import { ImportUsers } from "./import-users";

export default appPage(({ app }) =>
  app.directory === "own" ? (
    <ImportUsers appId={app.id} />
  ) : (
    <Notice tone="accent">
      This app uses shared accounts, which only the operator imports, with logi admin import-users.
    </Notice>
  ),
);
