import type { HttpRequest } from "./request";
import { TextResponse } from "./text-response";

/** The constructor's own way of taking headers is several times slower. */
function withHeaders(reply: Response, headers: Record<string, string>): Response {
  for (const [name, value] of Object.entries(headers)) reply.headers.set(name, value);
  return reply;
}

export function json(body: unknown, status = 200, headers: Record<string, string> = {}): Response {
  return withHeaders(new TextResponse(JSON.stringify(body), status), {
    "content-type": "application/json",
    ...headers,
  });
}

export function empty(status: number, headers: Record<string, string> = {}): Response {
  return withHeaders(new Response(null, { status }), headers);
}

/** 303 after a POST, so that no browser sends the form, and a password in it, on to the next stop. */
export function redirectTo(request: HttpRequest, location: string): Response {
  return empty(request.method === "GET" ? 302 : 303, { location });
}

/** The answer to a speculative request for a URL that spends something. */
export function notYet(): Response {
  return empty(204);
}
