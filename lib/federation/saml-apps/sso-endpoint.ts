import { findSession } from "../../accounts/sessions";
import { requireApproved } from "../../apps/availability";
import { noteApp } from "../../apps/home-page";
import { requireRedirectUri } from "../../oauth/authorize/destination";
import { refuseApp } from "../../oauth/authorize/response";
import type { AnswerTo } from "../../oauth/authorize/saml-answer";
import { ApiError } from "../../platform/http/api-error";
import { readForm } from "../../platform/http/body";
import type { RequestContext } from "../../platform/http/context";
import { endpoint } from "../../platform/http/endpoint";
import { type Params, readQuery } from "../../platform/http/params";
import type { HttpRequest } from "../../platform/http/request";
import { logRequest } from "../../request-log/record";
import { advance, sendTo } from "../../signin/advance";
import { beginAuthorize } from "../../signin/authorize-endpoint";
import { CONTINUE_PATH } from "../../signin/flow";
import { type AuthnRequest, MAX_REQUEST_BYTES, readAuthnRequest } from "./authn-request";
import { toAuthorizationRequest } from "./authorization";
import { checkRequestSignature } from "./request-signature";
import { acsUrlOf, findLikelyService, requireOwnDestination, type Service, unknownEntity } from "./service";

/** The standard allows 80, but services put whole URLs there. */
const MAX_RELAY_STATE_BYTES = 4096;

async function requireService(asked: AuthnRequest, ctx: RequestContext): Promise<Service> {
  const service = await findLikelyService(asked);
  if (!service) throw unknownEntity(asked);
  logRequest(ctx, service.app.clientId, "saml", undefined, {
    entity_id: asked.issuer,
    acs_url: asked.acsUrl,
    acs_index: asked.acsIndex,
    name_id_policy: asked.nameIdFormat,
    force_authn: asked.forceAuthn ? "true" : undefined,
    is_passive: asked.isPassive ? "true" : undefined,
  });
  if (service.saml.entity_id !== asked.issuer) throw unknownEntity(asked);
  noteApp(ctx, service.app);
  return service;
}

function readRelayState(params: Params): string | null {
  const relayState = params.get("RelayState", Infinity) ?? null;
  if (relayState === null || Buffer.byteLength(relayState) <= MAX_RELAY_STATE_BYTES) return relayState;
  throw new ApiError("invalid_request", `RelayState is longer than ${MAX_RELAY_STATE_BYTES} bytes`, {
    explanation: "app_setup",
  });
}

async function signOn(http: HttpRequest, ctx: RequestContext, params: Params): Promise<Response> {
  await beginAuthorize(params, ctx);
  // What fails before the ACS URL is known to be the app's is shown to the person, and sent nowhere.
  const asked = await readAuthnRequest(params.require("SAMLRequest", 2 * MAX_REQUEST_BYTES));
  const service = await requireService(asked, ctx);
  const { app, saml } = service;
  const isSigned = await checkRequestSignature(http, params, asked, saml);
  requireOwnDestination(asked, isSigned);
  const redirectUri = acsUrlOf(saml, asked);
  requireRedirectUri(app, redirectUri);
  requireApproved(app);
  const to: AnswerTo = { app, redirectUri, responseMode: "form_post", state: readRelayState(params), nonce: asked.id };

  let request;
  try {
    request = await toAuthorizationRequest(service, asked, to);
  } catch (failure) {
    if (failure instanceof ApiError) return refuseApp(http, ctx, to, failure);
    throw failure;
  }
  // A POST from another site brings no Lax cookie. The GET that follows it does.
  const cookieWithheld = http.method === "POST" && !(await findSession(ctx, app.directoryId));
  return cookieWithheld ? sendTo(CONTINUE_PATH, http, ctx, request) : advance(http, ctx, request);
}

export const samlSsoEndpoint = endpoint("person", {
  GET: (http, ctx) => signOn(http, ctx, readQuery(http)),
  POST: async (http, ctx) => signOn(http, ctx, await readForm(http)),
});
