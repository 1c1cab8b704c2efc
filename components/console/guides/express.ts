import { Server } from "lucide-react";
import { discoveryOptions, type Framework, type GuideStep, portOf, quote } from "./framework";

export const express: Framework = {
  id: "express",
  title: "Express",
  body: "A Node server, with openid-client",
  icon: Server,
  clientType: "confidential",
  redirectUri: "http://localhost:4000/callback",
  uriShape: /^https?:\/\/[^/]+\/[\w/.-]+$/,
  uriHint: "Your app’s address, then a path for the callback.",
  steps: ({ issuer, clientId, clientSecret, redirectUri, scope, sessionSecret }): GuideStep[] => [
    { title: "Install the packages", code: { Terminal: "npm install express express-session openid-client" } },
    {
      title: "Add the settings",
      code: {
        ".env": `SESSION_SECRET=${sessionSecret}
LOGI_ISSUER=${issuer}
LOGI_CLIENT_ID=${clientId}
LOGI_CLIENT_SECRET=${clientSecret}`,
      },
    },
    {
      title: "Add the routes",
      body: "Sessions are kept in memory here. Give express-session a store before you deploy.",
      code: {
        "server.mjs": `import express from "express";
import session from "express-session";
import * as client from "openid-client";

const redirectUri = ${quote(redirectUri)};
const logi = await client.discovery(
  new URL(process.env.LOGI_ISSUER),
  process.env.LOGI_CLIENT_ID,
  process.env.LOGI_CLIENT_SECRET,
  undefined,${discoveryOptions(issuer)}
);

const app = express();
app.use(session({ secret: process.env.SESSION_SECRET, resave: false, saveUninitialized: false }));

app.get("/", (req, res) => {
  const { user } = req.session;
  if (!user) return res.send('<a href="/login">Sign in</a>');
  res.type("text").send(\`Signed in as \${user.email ?? user.sub}\`);
});

app.get("/login", async (req, res) => {
  const checks = { pkceCodeVerifier: client.randomPKCECodeVerifier(), expectedState: client.randomState() };
  req.session.checks = checks;
  const url = client.buildAuthorizationUrl(logi, {
    redirect_uri: redirectUri,
    scope: ${quote(scope)},
    state: checks.expectedState,
    code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: "S256",
  });
  res.redirect(url.href);
});

app.get(new URL(redirectUri).pathname, async (req, res) => {
  if (!req.session.checks || req.query.error === "access_denied") return res.redirect("/");
  const tokens = await client.authorizationCodeGrant(logi, new URL(req.url, redirectUri), req.session.checks);
  // A new session id, so that one known before the sign-in is worth nothing.
  req.session.regenerate(() => {
    req.session.user = tokens.claims();
    res.redirect("/");
  });
});

app.listen(${portOf(redirectUri)}, "localhost");`,
      },
    },
    {
      title: "Run it",
      body: `Then open ${new URL(redirectUri).origin}.`,
      code: { Terminal: "node --env-file=.env server.mjs" },
    },
  ],
};
