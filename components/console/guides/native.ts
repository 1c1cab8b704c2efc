import { SquareTerminal } from "lucide-react";
import { discoveryOptions, type Framework, type GuideStep, quote } from "./framework";

export const native: Framework = {
  id: "native",
  title: "Native or CLI app",
  body: "Mobile, desktop or terminal",
  icon: SquareTerminal,
  clientType: "public",
  redirectUri: "http://127.0.0.1/callback",
  uriShape: /^(?!https:)/,
  uriHint:
    "Loopback for a desktop or terminal app, where any port matches. On a phone, a scheme such as com.example.app:/callback.",
  steps: ({ issuer, clientId, redirectUri, scope }): GuideStep[] => [
    {
      title: "On a phone, use AppAuth",
      body: "It opens the system browser and does PKCE by itself. Keep the refresh token in the Keychain or the Keystore.",
      values: { Issuer: issuer, "Client ID": clientId, Scope: scope },
    },
    {
      title: "In a terminal, listen on loopback",
      body: "This needs a loopback redirect URI. Run it with node login.mjs.",
      code: {
        Terminal: "npm install openid-client",
        "login.mjs": `import { once } from "node:events";
import { createServer } from "node:http";
import * as client from "openid-client";

const logi = await client.discovery(
  new URL(${quote(issuer)}),
  ${quote(clientId)},
  undefined,
  client.None(),${discoveryOptions(issuer)}
);

const redirectUri = new URL(${quote(redirectUri.startsWith("http:") ? redirectUri : "http://127.0.0.1/callback")});
const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
redirectUri.port = server.address().port;

const checks = { pkceCodeVerifier: client.randomPKCECodeVerifier(), expectedState: client.randomState() };
const url = client.buildAuthorizationUrl(logi, {
  redirect_uri: redirectUri.href,
  scope: ${quote(scope)},
  state: checks.expectedState,
  code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
  code_challenge_method: "S256",
});
console.log(\`Open \${url}\`);

const [request, response] = await once(server, "request");
response.end("You can close this tab.");
const tokens = await client.authorizationCodeGrant(logi, new URL(request.url, redirectUri), checks);
console.log(\`Signed in as \${tokens.claims().email ?? tokens.claims().sub}\`);
server.close().closeAllConnections();`,
      },
    },
  ],
};
