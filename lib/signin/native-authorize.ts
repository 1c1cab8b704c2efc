import { z } from "zod";
import { authenticateKey, type KeyHolder } from "../accounts/api-keys";
import { holdUser } from "../accounts/users";
import { audit } from "../events/audit";
import { spendProof } from "../factors/spent-proofs";
import { readAuthorizationRequest } from "../oauth/authorization-request";
import { readDestination } from "../oauth/destination";
import { config } from "../platform/config/config";
import { db, type Transaction, transaction } from "../platform/db/client";
import { ApiError } from "../platform/http/api-error";
import { readJson } from "../platform/http/body";
import { endpoint } from "../platform/http/endpoint";
import { Params } from "../platform/http/params";
import { json } from "../platform/http/replies";
import type { Visit } from "../platform/http/visit";
import { grantRequest } from "./grant-request";
import { nextStep } from "./next-step";
import { promotionOffer, readResumeToken, RESUME_LIFETIME } from "./promotion-offer";

const object = z.record(z.string(), z.unknown());

/** A list reads as a repeated parameter, and is refused as one. */
function toParams(body: unknown): Params {
  const fields = object.safeParse(body).data;
  if (!fields) throw new ApiError("invalid_request", "the request body must be a JSON object");
  const entries = Object.entries({ response_type: "code", ...fields }).flatMap(([name, value]: [string, unknown]) =>
    [value ?? []]
      .flat()
      .map((item): [string, string] => [name, typeof item === "string" ? item : JSON.stringify(item)]),
  );
  return new Params(entries);
}

/** With `resumed`, which runs in the code's transaction, a guest is not offered promotion a second time. */
async function authorize(
  holder: KeyHolder,
  params: Params,
  visit: Visit,
  resumed?: (tx: Transaction, appId: string) => Promise<void>,
): Promise<Response> {
  const { keyId: id, scopes, user, methods, secondFactorAt } = holder;
  const asked = await readAuthorizationRequest(params, await readDestination(params, visit));
  const request = { ...asked, approvedBy: user.id, approvedScopes: asked.scopes };
  const step = await nextStep(request, {
    ...{ id, user, methods, authTime: holder.createdAt, secondFactorAt, rememberedAt: null },
    ...{ reach: "full", key: { id, scopes }, amr: secondFactorAt ? ["api_key", "mfa"] : ["api_key"] },
  });
  if (step.kind === "refuse") throw step.error;
  if (step.kind === "promote") throw await promotionOffer(request, user, visit);
  if (step.kind !== "done") {
    const why = "prompt, max_age, id_token_hint or the app's auth_methods asks for a new sign-in; use the browser";
    throw new ApiError("login_required", why);
  }
  const code = await transaction(async (tx) => {
    const isLive = (await holdUser(tx, user.id)) && (await tx.apiKey.count({ where: { id, revokedAt: null } })) > 0;
    if (!isLive) throw new ApiError("unauthenticated", "the API key has just been revoked");
    await resumed?.(tx, request.app.id);
    return grantRequest(tx, request, step, visit);
  });
  return json({ code, state: request.state, redirect_uri: request.redirectUri, iss: config().urls.api }, 201);
}

/** For a native app that shows its own consent screen: the call is the key holder's approval. */
export const nativeAuthorizeEndpoint = endpoint("program", {
  async POST(http, visit) {
    const holder = await authenticateKey(http.headers, "oauth:approve");
    return authorize(holder, toParams(await readJson(http)), visit);
  },
});

/** Takes up the request that a guest was refused, from the parameters that logi checked then. */
export const resumeEndpoint = endpoint("program", {
  async POST(http, visit) {
    const holder = await authenticateKey(http.headers, "oauth:approve");
    const { user } = holder;
    const { sub, jti, request } = await readResumeToken(toParams(await readJson(http)).require("resume_token", 16_384));
    // A guest who signed in to an account that they had is that account now.
    const isSame =
      sub === user.id || (await db().identityLink.count({ where: { linkedUserId: sub, primaryUserId: user.id } })) > 0;
    if (!isSame) throw new ApiError("resume_user_mismatch", "the resume_token is another user's; start over");
    if (user.anonymous) throw new ApiError("promotion_incomplete", "the user is still a guest");
    return authorize(holder, toParams(request), visit, async (tx, appId) => {
      const isFirstUse = await spendProof(tx, `resume ${jti}`, RESUME_LIFETIME);
      if (!isFirstUse) throw new ApiError("resume_token_already_used", "the resume_token has been redeemed");
      await audit(tx, "grant.resumed", { userId: user.id, appId, details: { via: "jit_promotion_resume" } }, visit);
    });
  },
});
