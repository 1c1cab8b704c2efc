import { isPast, now, secondsFromNow } from "../../platform/clock";
import { hashSecret, newSecret } from "../../platform/crypto/secrets";
import { prepared } from "../../platform/db/pool";
import { ApiError } from "../../platform/http/api-error";
import type { Params } from "../../platform/http/params";
import type { Visit } from "../../platform/http/visit";
import type { Client } from "../client-auth";
import { GRANT_COLUMNS, type LoadedGrant, revokeGrant, USER_JOINS } from "../grant";
import { challengeOf } from "../pkce";
import { type Entitlement, REFRESH_TOKEN_LIFETIME, REFRESH_TOKEN_PREFIX } from "../tokens";

interface Code extends LoadedGrant {
  nonce: string | null;
  expiresAt: Date;
  used: boolean;
  uriMatches: boolean;
  verifierMatches: boolean;
  /** This call spent the code. */
  won: boolean;
}

/** Spends the code and starts the refresh chain in one statement, or changes nothing and shows why. */
const redeem = prepared<Code>(
  "redeem code",
  `WITH code AS (
     SELECT ${GRANT_COLUMNS}, c.nonce, c.expires_at AS "expiresAt", c.used_at IS NOT NULL AS used,
       c.redirect_uri = $3 AS "uriMatches", c.code_challenge IS NOT DISTINCT FROM $4 AS "verifierMatches"
     FROM authorization_codes c JOIN grants g ON g.id = c.grant_id ${USER_JOINS}
     WHERE c.code_hash = $1 AND g.app_id = $2
   ), spent AS (
     UPDATE authorization_codes SET used_at = $5
     WHERE code_hash = $1 AND used_at IS NULL AND expires_at > $5
       AND (SELECT "uriMatches" AND "verifierMatches" AND "userActive" AND NOT revoked FROM code)
     RETURNING grant_id
   ), chain AS (
     INSERT INTO refresh_tokens (token_hash, grant_id, created_at, expires_at)
     SELECT $6, grant_id, $5, $7 FROM spent WHERE $6::text IS NOT NULL
   )
   SELECT *, EXISTS (SELECT FROM spent) AS won FROM code`,
);

/** Why an unused code was not spent. With no fault, another call spent it first. */
function faultOf(code: Code): string | undefined {
  if (code.revoked) return "code not found";
  if (isPast(code.expiresAt)) return "code expired";
  if (!code.uriMatches) return "redirect_uri mismatch";
  if (!code.verifierMatches) return "PKCE verifier mismatch";
  return code.userActive ? undefined : "user is disabled or deleted";
}

export async function authorizationCodeGrant(client: Client, form: Params, visit: Visit): Promise<Entitlement> {
  const refreshToken = client.grantTypes.includes("refresh_token") ? REFRESH_TOKEN_PREFIX + newSecret() : undefined;
  const [code] = await redeem(
    hashSecret(form.require("code")),
    client.id,
    form.require("redirect_uri"),
    challengeOf(form.get("code_verifier")),
    now(),
    refreshToken && hashSecret(refreshToken),
    secondsFromNow(REFRESH_TOKEN_LIFETIME),
  );
  if (!code) throw new ApiError("invalid_grant", "code not found");
  if (code.won) return { grant: code, scopes: code.scopes, refreshToken, nonce: code.nonce ?? undefined };

  const fault = code.used ? undefined : faultOf(code);
  if (fault) throw new ApiError("invalid_grant", fault);
  // RFC 6749 §4.1.2: two parties may hold this code, and there is no telling which of them is the app.
  await revokeGrant(code.id, "code_replayed", visit);
  throw new ApiError("invalid_grant", "code already used");
}
