import { findSession } from "../accounts/sessions";
import { readAuthorizationRequest } from "../oauth/authorization-request";
import { refuseApp } from "../oauth/authorization-response";
import { readDestination } from "../oauth/destination";
import { ApiError } from "../platform/http/api-error";
import { readForm } from "../platform/http/body";
import { endpoint } from "../platform/http/endpoint";
import { isSpeculative } from "../platform/http/origin-check";
import { type Params, readQuery } from "../platform/http/params";
import { notYet } from "../platform/http/replies";
import type { Visit } from "../platform/http/visit";
import { firstSupported } from "../platform/i18n/locale";
import { MINUTE } from "../platform/clock";
import type { HttpRequest } from "../platform/http/request";
import { rateLimit } from "../platform/rate-limit";
import { advance, sendTo } from "./advance";
import { CONTINUE_PATH, readJourney, requireRequest } from "./journey";

/** Anyone can ask, and each request that waits is a row. */
const requests = rateLimit({ name: "authorize", max: 3000, perSeconds: MINUTE, perProcess: true });

export function beginAuthorize(params: Params, visit: Visit): Promise<void> {
  visit.lang = firstSupported(params.all("ui_locales")[0]?.split(" ") ?? []);
  return requests.spend(visit.ip);
}

async function authorize(http: HttpRequest, visit: Visit, params: Params): Promise<Response> {
  await beginAuthorize(params, visit);
  const destination = await readDestination(params, visit);
  let request;
  try {
    request = await readAuthorizationRequest(params, destination);
  } catch (failure) {
    if (failure instanceof ApiError) return refuseApp(http, visit, destination, failure);
    throw failure;
  }
  // A POST from another site brings no Lax cookie. The GET that follows it does.
  const cookieWithheld = http.method === "POST" && !(await findSession(visit, request.app.directoryId));
  return cookieWithheld ? sendTo(CONTINUE_PATH, http, visit, request) : advance(http, visit, request);
}

export const authorizeEndpoint = endpoint("person", {
  GET: (http, visit) => authorize(http, visit, readQuery(http)),
  POST: async (http, visit) => authorize(http, visit, await readForm(http)),
});

/** Where each hosted page sends the person when it has done its part. */
export const continueEndpoint = endpoint("person", {
  async GET(http, visit) {
    if (isSpeculative(http)) return notYet();
    return advance(http, visit, requireRequest(await readJourney(readQuery(http), visit)));
  },
});
