import type { Source } from "../../../events/audit";
import { isPast } from "../../../platform/clock";
import { hashSecret } from "../../../platform/crypto/secrets";
import type { App } from "../../../platform/db/client";
import { ApiError } from "../../../platform/http/api-error";
import { Params } from "../../../platform/http/params";
import { readRedirectUri } from "../../authorize/destination";
import { answersChallenge, verifierFault } from "../../authorize/pkce";
import { OAUTH_CAUSES } from "../../errors";
import { refusalError } from "../../membership";
import { isUserActive, refusalOf } from "../../policy/access";
import { chooseAudience } from "../../resources/grant-audience";
import { revocationEvidence, revokeGrant } from "../../revocation";
import { findCode, renewVouchedSession, spendCode } from "../../store/grants";
import { requireBoundKey } from "../../tokens/dpop";
import { newRefreshToken, toStored } from "../../tokens/refresh";
import type { Spending, TokenWishes, UserEntitlement } from "../entitlement";

export interface CodeInput extends TokenWishes, Spending {
  code: string;
  redirectUri: string;
  verifier?: string;
}

export function readCodeInput(form: Params): CodeInput {
  const verifier = form.get("code_verifier");
  return { code: form.require("code"), redirectUri: readRedirectUri(form), verifier };
}

interface UsedCode {
  grantId: string;
  usedAt: Date;
}

/** RFC 6749 §4.1.3. Spends the code and starts the refresh chain. A refusal spends nothing. */
export async function redeemCode(client: App, input: CodeInput): Promise<UserEntitlement | UsedCode> {
  const hash = hashSecret(input.code);
  const grant = await findCode(hash, client.id);

  if (grant) requireBoundKey("code", grant.boundTo, input.jkt);
  if (grant?.usedAt) return { grantId: grant.id, usedAt: grant.usedAt };
  if (!grant || grant.revoked)
    throw new ApiError(OAUTH_CAUSES.code_not_found, "code not found", revocationEvidence(grant));
  if (isPast(grant.expiresAt)) {
    throw new ApiError(OAUTH_CAUSES.code_expired, "code expired", {
      evidence: { expired_at: grant.expiresAt.toISOString() },
    });
  }
  if (input.redirectUri !== grant.redirectUri) {
    throw new ApiError(OAUTH_CAUSES.redirect_uri_differs, "redirect_uri mismatch", {
      evidence: { authorized_redirect_uri: grant.redirectUri },
    });
  }
  if (!answersChallenge(input.verifier, grant.challenge)) {
    throw new ApiError(OAUTH_CAUSES.verifier_mismatch, "PKCE verifier mismatch", {
      evidence: { verifier_fault: verifierFault(input.verifier, grant.challenge) },
    });
  }
  const refusal = refusalOf(grant);
  if (refusal) throw refusalError("invalid_grant", refusal);
  if (!isUserActive(grant)) throw new ApiError(OAUTH_CAUSES.user_inactive, "user is disabled or deleted");
  if (!(await renewVouchedSession(grant))) throw refusalError("invalid_grant", "session_over");

  const chosen = await chooseAudience(client, grant, input);

  const refreshToken = client.grantTypes.includes("refresh_token") ? newRefreshToken() : undefined;
  const entitlement: UserEntitlement = {
    client,
    principal: { kind: "user", grant },
    ...chosen,
    jkt: input.jkt,
    refreshToken,
    nonce: grant.nonce ?? undefined,
  };
  const isSpent = spendCode(hash, refreshToken ? toStored(refreshToken, client, input.jkt) : undefined);
  input.whileSpending?.(entitlement);
  // If another call has spent it since it was read, this one is judged again as a repeat.
  return (await isSpent) ? entitlement : redeemCode(client, input);
}

export async function authorizationCodeGrant(client: App, input: CodeInput, source: Source): Promise<UserEntitlement> {
  const outcome = await redeemCode(client, input);
  if ("principal" in outcome) return outcome;
  // RFC 6749 §4.1.2: two parties may hold this code, and there is no telling which of them is the app.
  await revokeGrant(outcome.grantId, "code_replayed", source);
  throw new ApiError(OAUTH_CAUSES.code_replayed, "code already used", {
    evidence: { first_used_at: outcome.usedAt.toISOString() },
  });
}
