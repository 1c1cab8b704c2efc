import { requireOauthApp } from "../../apps/availability";
import { isAllowedScope } from "../../apps/scopes";
import { idTokenClaims } from "../tokens/id";
import { signJwt } from "../tokens/jwt";
import { accessTokenClaims } from "../tokens/make-access";
import type { Entitlement } from "./entitlement";

export interface IssuedTokens {
  accessToken: string;
  tokenType: "Bearer" | "DPoP";
  expiresIn: number;
  scopes: string[];
  refreshToken?: string;
  idToken?: string;
}

/**
 * The one exit: every access token and ID token is made here, whichever route asked. It must change nothing, since it may run
 * ahead of a spend that then fails.
 */
export async function issueTokens(granted: Entitlement, { withIdToken = true } = {}): Promise<IssuedTokens> {
  const { client, audience } = granted;
  requireOauthApp(client);
  // A scope that the app has given up since the grant is no longer released.
  const scopes = audience
    ? granted.scopes
    : granted.scopes.filter((scope) => isAllowedScope(client.allowedScopes, scope));
  const entitlement = { ...granted, scopes };
  const claims = accessTokenClaims(entitlement);
  const accessToken = await (audience
    ? signJwt(claims, audience.access.algorithm, "at+jwt")
    : signJwt(claims, client.accessTokenAlgorithm));
  const idClaims = withIdToken ? idTokenClaims(entitlement, accessToken) : undefined;
  return {
    accessToken,
    tokenType: entitlement.jkt ? "DPoP" : "Bearer",
    expiresIn: claims.exp - claims.iat,
    scopes,
    refreshToken: entitlement.refreshToken,
    idToken: idClaims && (await signJwt(idClaims, client.idTokenAlgorithm)),
  };
}
