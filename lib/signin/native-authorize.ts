import { z } from "zod";
import { authenticateKey } from "../accounts/api-keys";
import { readAuthorizationRequest } from "../oauth/authorization-request";
import { readDestination } from "../oauth/destination";
import { config } from "../platform/config/config";
import { transaction } from "../platform/db/client";
import { ApiError } from "../platform/http/api-error";
import { readJson } from "../platform/http/body";
import { endpoint } from "../platform/http/endpoint";
import { Params } from "../platform/http/params";
import { json } from "../platform/http/replies";
import { grantRequest } from "./grant-request";
import { nextStep } from "./next-step";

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

/** For a native app that shows its own consent screen: the call is the key holder's approval. */
export const nativeAuthorizeEndpoint = endpoint("program", {
  async POST(http, visit) {
    const {
      keyId: id,
      scopes,
      createdAt,
      user,
      methods,
      secondFactorAt,
    } = await authenticateKey(http.headers, "oauth:approve");
    const params = toParams(await readJson(http));
    const asked = await readAuthorizationRequest(params, await readDestination(params, visit));
    const request = { ...asked, approvedBy: user.id, approvedScopes: asked.scopes };

    const step = await nextStep(request, {
      ...{
        id,
        user,
        methods,
        authTime: createdAt,
        secondFactorAt,
        rememberedAt: null,
        reach: "full",
        key: { id, scopes },
      },
      amr: secondFactorAt ? ["api_key", "mfa"] : ["api_key"],
    });
    if (step.kind === "refuse") throw step.error;
    if (step.kind !== "done") {
      throw new ApiError(
        "login_required",
        "prompt, max_age, id_token_hint or the app's auth_methods asks for a new sign-in; use the browser",
      );
    }
    const code = await transaction((tx) => grantRequest(tx, request, step, visit));
    return json({ code, state: request.state, redirect_uri: request.redirectUri, iss: config().urls.api }, 201);
  },
});
