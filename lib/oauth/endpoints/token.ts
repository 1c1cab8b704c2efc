import { requireApproved, requireGrantType } from "../../apps/availability";
import { isAllowedScope } from "../../apps/scopes";
import { MINUTE } from "../../platform/clock";
import { config } from "../../platform/config/config";
import { ApiError } from "../../platform/http/api-error";
import type { Params } from "../../platform/http/params";
import { json } from "../../platform/http/replies";
import type { Visit } from "../../platform/http/visit";
import { rateLimit } from "../../platform/rate-limit";
import type { Client } from "../client-auth";
import { readClientCall } from "../client-call";
import { appOriginEndpoint } from "../cors";
import { authorizationCodeGrant } from "../grants/authorization-code";
import { refreshTokenGrant } from "../grants/refresh-token";
import { activeKey } from "../signing-keys";
import { type Entitlement, issueTokens } from "../tokens";

const GRANTS = new Map([
  ["authorization_code", authorizationCodeGrant],
  ["refresh_token", refreshTokenGrant],
]);

export const SUPPORTED_GRANT_TYPES = [...GRANTS.keys()];

const calls = rateLimit({ name: "token", max: () => config().tokenRateLimit, perSeconds: MINUTE, perProcess: true });
/** All of an app's users share its server's address, so their dead tokens never hold up a good one. */
const failedGrants = rateLimit({ name: "failed grant", max: 20, perSeconds: MINUTE });

async function entitle(client: Client, form: Params, visit: Visit): Promise<Entitlement> {
  try {
    const grantType = form.require("grant_type");
    const grant = GRANTS.get(grantType);
    if (!grant) {
      throw new ApiError("unsupported_grant_type", `grant_type must be one of: ${SUPPORTED_GRANT_TYPES.join(", ")}`);
    }
    requireApproved(client);
    requireGrantType(client, grantType);
    return await grant(client, form, visit);
  } catch (failure) {
    if (failure instanceof ApiError) await failedGrants.spend(visit.ip, client.id);
    throw failure;
  }
}

export const tokenEndpoint = appOriginEndpoint(["POST"], async (request, visit, allowOrigins) => {
  const { client, form } = await readClientCall(request, visit, "token");
  allowOrigins(client.corsOrigins);
  await calls.spend(visit.ip, client.id);
  // Nothing is spent until there is a key to sign with.
  await activeKey();
  const entitlement = await entitle(client, form, visit);
  // A scope that the app has given up since the grant is no longer released.
  const scopes = entitlement.scopes.filter((scope) => isAllowedScope(client.allowedScopes, scope));
  const drift = client.recentDrift.filter((scope) => !isAllowedScope(client.allowedScopes, scope));
  const headers = drift.length > 0 ? { "x-logi-scope-drift": drift.join(",") } : undefined;
  return json(await issueTokens(client.clientId, { ...entitlement, scopes }), 200, headers);
});
