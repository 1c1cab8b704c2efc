import { ApiError } from "./api-error";
import type { HttpRequest } from "./request";
import type { Visit } from "./visit";

/**
 * Refuses a state-changing request that another site sent. A request that names no source passes only without
 * cookies, since it then acts in nobody's name.
 */
export function requireSameOrigin(visit: Visit): void {
  const { headers } = visit;
  const referer = headers.get("referer");
  const source = headers.get("origin") ?? (referer === null ? null : (URL.parse(referer)?.origin ?? "null"));
  if (source === visit.origin || (source === null && !headers.has("cookie"))) return;
  throw new ApiError("forbidden", `the form was not sent from this site: Origin or Referer must be ${visit.origin}`, {
    explanation: "cross_site",
  });
}

/** A link checker's HEAD, a browser's prefetch or Next's router: nobody has asked to go there yet. */
export function isSpeculative({ method, headers }: HttpRequest): boolean {
  const purpose = headers.get("sec-purpose") ?? headers.get("purpose") ?? "";
  return method === "HEAD" || purpose.includes("prefetch");
}
