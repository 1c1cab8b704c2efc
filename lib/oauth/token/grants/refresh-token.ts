import { parseScope } from "../../../apps/scopes";
import type { Source } from "../../../events/audit";
import { isPast, secondsFromNow } from "../../../platform/clock";
import { hashSecret } from "../../../platform/crypto/secrets";
import type { App } from "../../../platform/db/client";
import { ApiError } from "../../../platform/http/api-error";
import { Params } from "../../../platform/http/params";
import { requireNoWishForMore } from "../../agents/more-scope";
import { OAUTH_CAUSES } from "../../errors";
import { refusalError } from "../../membership";
import { isUserActive, refusalOf } from "../../policy/access";
import { chooseAudience } from "../../resources/grant-audience";
import { revocationEvidence, revokeGrant } from "../../revocation";
import { renewVouchedSession, spendRefreshToken, type StoredGrant, findRefreshToken } from "../../store/grants";
import { requireBoundKey } from "../../tokens/dpop";
import { refreshEnd, successorOf, toStored } from "../../tokens/refresh";
import type { Spending, TokenWishes, UserEntitlement } from "../entitlement";

export interface RefreshInput extends TokenWishes, Spending {
  refreshToken: string;
  /** Empty for all of the grant's. */
  scopes: string[];
  organization?: string;
}

export function readRefreshInput(form: Params): RefreshInput {
  return {
    refreshToken: form.require("refresh_token"),
    scopes: parseScope(form.get("scope") ?? ""),
    organization: form.get("organization"),
  };
}

/** RFC 6749 §6, with rotation (RFC 9700 §4.14.2). A refusal spends nothing, so the token works again if the person is let back in. */
export async function refreshTokenGrant(client: App, input: RefreshInput, source: Source): Promise<UserEntitlement> {
  const hash = hashSecret(input.refreshToken);
  const grant = await findRefreshToken(hash, client.id);

  if (!grant || grant.revoked) {
    throw new ApiError(OAUTH_CAUSES.refresh_token_not_found, "refresh token not found", revocationEvidence(grant));
  }
  requireBoundKey("refresh token", grant.boundTo, input.jkt);
  if (!isUserActive(grant)) throw new ApiError(OAUTH_CAUSES.user_inactive, "user is disabled or deleted");
  const refusal = refusalOf(grant);
  if (refusal) throw refusalError("invalid_grant", refusal);
  requireSameOrganization(client, grant, input.organization);
  if (!(await renewVouchedSession(grant))) throw refusalError("invalid_grant", "session_over");

  const { usedAt } = grant;
  const end = refreshEnd(client, grant);
  // A repeat is given the successor, which only the absolute lifetime has ended.
  if (isPast(end) && (!usedAt || end < grant.expiresAt)) {
    throw new ApiError(OAUTH_CAUSES.refresh_token_expired, "refresh token expired", {
      evidence: { expired_at: end.toISOString(), lifetime: end < grant.expiresAt ? "absolute" : "idle" },
    });
  }
  if (usedAt && !isWithinGrace(client, usedAt)) {
    // Two parties may hold this chain, and there is no telling which of them is the app.
    await revokeGrant(grant.id, "refresh_reused", source);
    throw new ApiError(OAUTH_CAUSES.refresh_token_reused, "refresh token reuse detected; chain revoked", {
      evidence: { first_used_at: usedAt.toISOString() },
    });
  }
  await requireNoWishForMore(client, grant.id);

  // Narrowing applies to this access token, and the successor keeps the whole grant.
  const chosen = await chooseAudience(client, grant, { ...input, narrowed: input.scopes });

  const successor = successorOf(input.refreshToken);
  const entitlement: UserEntitlement = {
    client,
    principal: { kind: "user", grant },
    ...chosen,
    jkt: input.jkt,
    refreshToken: successor,
  };
  if (usedAt) return entitlement;
  const isSpent = spendRefreshToken(hash, toStored(successor, client, input.jkt));
  input.whileSpending?.(entitlement);
  // If another call has spent it since it was read, this one is judged again as a repeat.
  return (await isSpent) ? entitlement : refreshTokenGrant(client, input, source);
}

/** A refresh cannot show that another organization's rules are met. An app without any may mean something else by the word. */
function requireSameOrganization(client: App, { organization }: StoredGrant, named: string | undefined): void {
  if (!named || !client.hasOrganizations) return;
  if (named === organization?.id || named.toLowerCase() === organization?.slug) return;
  throw new ApiError(OAUTH_CAUSES.organization_switch, "a refresh token cannot switch organization");
}

function isWithinGrace({ refreshGraceSeconds }: App, usedAt: Date): boolean {
  // Without the first test, another node's clock being ahead would open a window.
  return refreshGraceSeconds > 0 && usedAt >= secondsFromNow(-refreshGraceSeconds);
}
