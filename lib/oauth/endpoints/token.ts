import { DEVICE_GRANT } from "../../apps/app-settings";
import { requireApproved, requireGrantType } from "../../apps/availability";
import { skipLog } from "../../apps/request-log/record";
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
import { deviceCodeGrant } from "../grants/device-code";
import { refreshTokenGrant } from "../grants/refresh-token";
import { activeKey } from "../signing-keys";
import { type Entitlement, issueTokens } from "../tokens";

const GRANTS = new Map([
  ["authorization_code", authorizationCodeGrant],
  ["refresh_token", refreshTokenGrant],
  [DEVICE_GRANT, deviceCodeGrant],
]);

export const SUPPORTED_GRANT_TYPES = [...GRANTS.keys()];

const limit = { perSeconds: MINUTE, description: "too many token requests" };
const calls = rateLimit({ name: "token", max: () => config().tokenRateLimit, perProcess: true, ...limit });
/** All of an app's users share its server's address, so their dead tokens never hold up a good one. */
const failedGrants = rateLimit({ name: "failed grant", max: 20, ...limit });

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
    if (!(failure instanceof ApiError)) throw failure;
    // A device that is waiting has not failed, and would fill the log.
    if (failure.code === "authorization_pending") skipLog(visit);
    else if (failure.code !== "slow_down") await failedGrants.spend(visit.ip, client.id);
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
