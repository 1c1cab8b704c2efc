import { DEVICE_GRANT } from "../../apps/app-settings";
import { requireApproved, requireGrantType } from "../../apps/availability";
import { isAllowedScope } from "../../apps/scopes";
import { ApiError } from "../../platform/http/api-error";
import type { Params } from "../../platform/http/params";
import { json } from "../../platform/http/replies";
import type { Visit } from "../../platform/http/visit";
import type { Client } from "../client-auth";
import { readClientCall } from "../client-call";
import { appOriginEndpoint } from "../cors";
import { authorizationCodeGrant } from "../grants/authorization-code";
import { deviceCodeGrant } from "../grants/device-code";
import { refreshTokenGrant } from "../grants/refresh-token";
import { limitingGrant } from "../token-limits";
import { type Entitlement, issueTokens } from "../tokens";

const GRANTS = new Map([
  ["authorization_code", authorizationCodeGrant],
  ["refresh_token", refreshTokenGrant],
  [DEVICE_GRANT, deviceCodeGrant],
]);

export const SUPPORTED_GRANT_TYPES = [...GRANTS.keys()];

function entitle(client: Client, form: Params, visit: Visit): Promise<Entitlement> {
  const grantType = form.require("grant_type");
  const grant = GRANTS.get(grantType);
  if (!grant)
    throw new ApiError("unsupported_grant_type", `grant_type must be one of: ${SUPPORTED_GRANT_TYPES.join(", ")}`);
  requireApproved(client);
  requireGrantType(client, grantType);
  return grant(client, form, visit);
}

export const tokenEndpoint = appOriginEndpoint(["POST"], async (request, visit, allowOrigins) => {
  const { client, form } = await readClientCall(request, visit, "token");
  allowOrigins(client.corsOrigins);
  const entitlement = await limitingGrant(client.id, visit, () => entitle(client, form, visit));
  // A scope that the app has given up since the grant is no longer released.
  const scopes = entitlement.scopes.filter((scope) => isAllowedScope(client.allowedScopes, scope));
  const drift = client.recentDrift.filter((scope) => !isAllowedScope(client.allowedScopes, scope));
  const headers = drift.length > 0 ? { "x-logi-scope-drift": drift.join(",") } : undefined;
  return json(await issueTokens(client.clientId, { ...entitlement, scopes }), 200, headers);
});
