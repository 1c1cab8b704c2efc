import { isApi } from "../../apps/apis/settings";
import { requireApproved, requireGrantType } from "../../apps/availability";
import { DEVICE_GRANT, EXCHANGE_GRANT, GRANT_TYPES, MACHINE_GRANT, OPT_IN_GRANT_TYPES } from "../../apps/grant-types";
import { isAllowedScope } from "../../apps/scopes";
import { ApiError } from "../../platform/http/api-error";
import { RequestContext } from "../../platform/http/context";
import { Params } from "../../platform/http/params";
import { json } from "../../platform/http/replies";
import type { HttpRequest } from "../../platform/http/request";
import { logApi } from "../../request-log/record";
import { readClientCall } from "../clients/call";
import type { Client } from "../clients/client";
import { appOriginEndpoint } from "../cors";
import { OAUTH_CAUSES, OAUTH_ERRORS } from "../errors";
import { readResources } from "../resources/targets";
import { readDpopProof } from "../tokens/dpop";
import type { Entitlement, Spending, TokenWishes } from "./entitlement";
import { authorizationCodeGrant, readCodeInput } from "./grants/authorization-code";
import { clientCredentialsGrant, readMachineInput } from "./grants/client-credentials";
import { deviceCodeGrant, readDeviceInput } from "./grants/device-code";
import { readRefreshInput, refreshTokenGrant } from "./grants/refresh-token";
import { ACCESS_TOKEN_TYPE, readExchangeInput, tokenExchangeGrant } from "./grants/token-exchange";
import { withTokenLimits } from "./limits";
import { issueTokens } from "./issue";
import { AheadSigner } from "./sign-ahead";

type GrantType = (
  client: Client,
  form: Params,
  wishes: TokenWishes & Spending,
  ctx: RequestContext,
) => Promise<Entitlement>;

const GRANTS = new Map<string, GrantType>([
  [
    "authorization_code",
    (client, form, wishes, ctx) => authorizationCodeGrant(client, { ...readCodeInput(form), ...wishes }, ctx),
  ],
  [
    "refresh_token",
    (client, form, wishes, ctx) => refreshTokenGrant(client, { ...readRefreshInput(form), ...wishes }, ctx),
  ],
  [DEVICE_GRANT, (client, form, wishes) => deviceCodeGrant(client, { ...readDeviceInput(form), ...wishes })],
  [MACHINE_GRANT, (client, form, wishes) => clientCredentialsGrant(client, { ...readMachineInput(form), ...wishes })],
  [EXCHANGE_GRANT, (client, form, wishes) => tokenExchangeGrant(client, { ...readExchangeInput(form), ...wishes })],
]);

const signer = new AheadSigner(issueTokens);

function unsupported(client: Client, name: string): ApiError {
  const offered = GRANT_TYPES.filter((each) => !OPT_IN_GRANT_TYPES.includes(each) || client.grantTypes.includes(each));
  const what = OPT_IN_GRANT_TYPES.includes(name) ? OAUTH_CAUSES.grant_type_off : OAUTH_ERRORS.unsupported_grant_type;
  return new ApiError(what, `grant_type must be one of: ${(isApi(client) ? client.grantTypes : offered).join(", ")}`);
}

async function entitle(client: Client, form: Params, http: HttpRequest, ctx: RequestContext): Promise<Entitlement> {
  const name = form.require("grant_type");
  const grantType = GRANTS.get(name);
  if (!grantType || (OPT_IN_GRANT_TYPES.includes(name) && !client.grantTypes.includes(name)))
    throw unsupported(client, name);
  requireApproved(client);
  requireGrantType(client, name);
  const wishes = { resources: readResources(form), jkt: await readDpopProof(http) };
  return grantType(client, form, { ...wishes, whileSpending: (entitlement) => signer.begin(entitlement) }, ctx);
}

function driftHeader({ recentDrift, allowedScopes }: Client): Record<string, string> {
  const drift = recentDrift.filter((scope) => !isAllowedScope(allowedScopes, scope));
  return drift.length > 0 ? { "x-logi-scope-drift": drift.join(",") } : {};
}

export const tokenEndpoint = appOriginEndpoint(["POST"], async (request, ctx, allowOrigins) => {
  const { client, form } = await readClientCall(request, ctx, "token");
  allowOrigins(client.corsOrigins);
  const entitlement = await withTokenLimits(client.id, ctx, () => entitle(client, form, request, ctx));
  logApi(ctx, entitlement.audience?.access.apiId);
  const tokens = await signer.tokensFor(entitlement);
  const reply = {
    access_token: tokens.accessToken,
    issued_token_type: entitlement.exchanged && ACCESS_TOKEN_TYPE,
    token_type: tokens.tokenType,
    expires_in: tokens.expiresIn,
    scope: tokens.scopes.join(" "),
    refresh_token: tokens.refreshToken,
    id_token: tokens.idToken,
  };
  return json(reply, 200, driftHeader(client));
});
