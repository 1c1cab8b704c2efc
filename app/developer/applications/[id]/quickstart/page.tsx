import { Guide } from "@/components/console/guides/guide";
import { config } from "@/lib/platform/config/config";
import { randomHex } from "@/lib/platform/crypto/secrets";
import { appPage } from "@/lib/web/console-page";

export default appPage(({ app, query }) => (
  <Guide
    app={app}
    issuer={config().urls.api}
    embed={config().urls.embed}
    sessionSecret={randomHex(32)}
    frameworkId={query.all("framework")[0]}
  />
));
