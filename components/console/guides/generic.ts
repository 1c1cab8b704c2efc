import { Plug } from "lucide-react";
import type { Framework, GuideStep } from "./framework";

export const generic: Framework = {
  id: "generic",
  title: "Any OIDC software",
  body: "A wiki, a dashboard or a proxy",
  icon: Plug,
  redirectUri: "",
  uriShape: /./,
  uriHint: "The software’s own settings page names it, often as the callback URL.",
  steps: ({ issuer, clientId, clientSecret, scope }): GuideStep[] => [
    {
      title: "Fill in its OpenID Connect settings",
      body: "Most software needs only these. Turn on PKCE with S256; if it has no such switch, turn off Require PKCE under Settings.",
      values: {
        "Issuer URL": issuer,
        "Discovery document": `${issuer}/.well-known/openid-configuration`,
        ID: clientId,
        Secret: clientSecret,
        Scope: scope,
      },
    },
    {
      title: "If it asks for each endpoint",
      body: "The user’s id is the claim sub.",
      values: {
        Authorization: `${issuer}/oauth/authorize`,
        Token: `${issuer}/oauth/token`,
        Userinfo: `${issuer}/oauth/userinfo`,
        JWKS: `${issuer}/.well-known/jwks.json`,
        Logout: `${issuer}/oauth/logout`,
      },
    },
  ],
};
