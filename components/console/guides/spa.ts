import { AppWindow } from "lucide-react";
import { type Framework, type GuideStep, portOf, quote } from "./framework";

export const spa: Framework = {
  id: "spa",
  title: "Single-page app",
  body: "Any framework, with oidc-client-ts",
  icon: AppWindow,
  clientType: "public",
  redirectUri: "http://localhost:4000/callback",
  uriShape: /^https?:\/\//,
  uriHint: "A page of your app. Its origin, with this port, may then call logi from the browser.",
  steps: ({ issuer, clientId, redirectUri, scope }): GuideStep[] => [
    { title: "Install the packages", code: { Terminal: "npm install oidc-client-ts vite" } },
    {
      title: "Add the page",
      body: "There is no secret: PKCE protects the code. Tokens stay in the tab’s session storage.",
      code: {
        "index.html": `<!doctype html>
<title>My app</title>
<button>Sign in</button>
<script type="module" src="/main.js"></script>`,
        "main.js": `import { UserManager } from "oidc-client-ts";

const logi = new UserManager({
  authority: ${quote(issuer)},
  client_id: ${quote(clientId)},
  redirect_uri: ${quote(redirectUri)},
  scope: ${quote(scope)},
});

if (new URLSearchParams(location.search).has("state")) {
  await logi.signinRedirectCallback().catch(console.error);
  history.replaceState(null, "", "/");
}

const user = await logi.getUser();
const button = document.querySelector("button");
button.onclick = () => logi.signinRedirect();
if (user) button.replaceWith(\`Signed in as \${user.profile.email ?? user.profile.sub}\`);`,
      },
    },
    {
      title: "Run it",
      body: `Then open ${new URL(redirectUri).origin}.`,
      code: { Terminal: `npx vite --port ${portOf(redirectUri)}` },
    },
  ],
};
