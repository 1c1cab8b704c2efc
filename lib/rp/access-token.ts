import { createRemoteJWKSet, errors, jwtVerify } from "jose";
import { type Client, LogiError, urlAt } from "./client";

const CLOCK_SKEW_SECONDS = 30;

export interface AccessTokenClaims {
  sub: string;
  canonical_sub: string;
  client_id: string;
  scope: string;
  jti: string;
  grant_id: string;
  exp: number;
  token_use: "access";
}

/**
 * Checks access tokens against logi's published keys, without a call for each. A revoked token passes until it
 * expires, within 15 minutes; where that is too long, use introspection.
 */
export function createTokenVerifier({
  issuer,
  clientId,
}: Omit<Client, "clientSecret">): (token: string, ...scopes: string[]) => Promise<AccessTokenClaims> {
  if (!clientId) throw new LogiError("missing_client_id", "without a client id, any app's tokens would pass");
  const keys = createRemoteJWKSet(new URL(urlAt(issuer, "/.well-known/jwks.json")));
  const expected = {
    issuer: urlAt(issuer, ""),
    audience: clientId,
    algorithms: ["RS256"],
    clockTolerance: CLOCK_SKEW_SECONDS,
  };
  return async (token, ...scopes) => {
    const { payload } = await jwtVerify<AccessTokenClaims>(token, keys, expected).catch((cause: unknown) => {
      const isOutage =
        !(cause instanceof errors.JOSEError) || ["ERR_JWKS_TIMEOUT", "ERR_JOSE_GENERIC"].includes(cause.code);
      throw isOutage
        ? new LogiError("unreachable", "logi's keys could not be fetched", { cause })
        : new LogiError("invalid_token", cause.message, { cause });
    });
    if (payload.token_use !== "access") throw new LogiError("invalid_token", "that is not an access token");
    const lacking = scopes.find((scope) => !payload.scope.split(" ").includes(scope));
    if (lacking) throw new LogiError("insufficient_scope", `the token lacks the scope ${lacking}`);
    return payload;
  };
}
