import { authenticateKey } from "../accounts/api-keys";
import { requireRoleFor } from "../accounts/key-scopes";
import { findSession, type SignIn } from "../accounts/sessions";
import { ApiError } from "../platform/http/api-error";
import { type Action, endpoint, type Handler } from "../platform/http/endpoint";
import { requireSameOrigin } from "../platform/http/origin-check";
import { decodeFormText, Params } from "../platform/http/params";
import { empty, json } from "../platform/http/replies";
import type { Visit } from "../platform/http/visit";
import type { FindActor, Operation } from "./operation";
import { API_OPERATIONS, CONSOLE_OPERATIONS } from "./operations";

const MAX_SEGMENT_LENGTH = 200;

type Identify = (http: Request, visit: Visit) => FindActor;

/** The values of a route's `{parameters}`, if the path is one of that route. */
function match(route: string, segments: string[]): Params | undefined {
  const pattern = route.split("/").slice(1);
  if (pattern.length !== segments.length) return undefined;
  const values: [string, string][] = [];
  for (const [index, part] of pattern.entries()) {
    const value = decodeFormText(segments[index] ?? "");
    if (!value || value.length > MAX_SEGMENT_LENGTH || value.includes("\0")) return undefined;
    if (part.startsWith("{")) values.push([part.slice(1, -1), value]);
    else if (part !== value) return undefined;
  }
  return new Params(values);
}

function mount(prefix: string, operations: Operation[], identify: Identify): Handler {
  const act: Action = async (http, visit) => {
    const { pathname } = new URL(http.url);
    const segments = pathname.startsWith(`${prefix}/`) ? pathname.slice(prefix.length + 1).split("/") : [];
    const candidates = operations.flatMap((operation) => {
      const path = match(operation.route, segments);
      return path ? [{ operation, path, method: operation.route.split(" ", 1)[0] }] : [];
    });
    if (candidates.length === 0) throw new ApiError("not_found", "there is no such route; see /api/v1/openapi.json");
    const chosen = candidates.find(({ method }) => method === (http.method === "HEAD" ? "GET" : http.method));
    if (!chosen) {
      const allow = candidates.map(({ method }) => method).join(", ");
      throw new ApiError("invalid_request", `the method must be one of: ${allow}`, { status: 405, headers: { allow } });
    }
    const { operation, path } = chosen;
    const result = await operation.perform(http, visit, path, identify(http, visit));
    return operation.reply ? json(result, operation.status) : empty(204);
  };
  return endpoint("program", { GET: act, POST: act, PUT: act, PATCH: act, DELETE: act, OPTIONS: act });
}

const byKey: Identify = (http, visit) => async (scope) => {
  const { keyId, scopes, user } = await authenticateKey(http.headers, scope);
  visit.actorId = user.id;
  return { user, actsAsAdmin: user.role === "admin" && scopes.includes("admin"), key: { id: keyId, scopes } };
};

/** The session behind a request from the console's own pages. */
export async function requireConsoleSession(http: Request, visit: Visit): Promise<SignIn> {
  if (http.method !== "GET" && http.method !== "HEAD") requireSameOrigin(visit);
  const session = await findSession(visit);
  if (!session)
    throw new ApiError("unauthenticated", "your session has ended; sign in again", { explanation: "signed_out" });
  visit.actorId = session.user.id;
  return session;
}

const bySession: Identify = (http, visit) => async (scope) => {
  const { user } = await requireConsoleSession(http, visit);
  if (scope) requireRoleFor(user.role, scope);
  return { user, actsAsAdmin: user.role === "admin" };
};

export const apiEndpoint = mount("/api/v1", API_OPERATIONS, byKey);
export const consoleApiEndpoint = mount("/console/api", CONSOLE_OPERATIONS, bySession);

/** /developer/applications/{id}/rotate_secret is the console's operation under a second name. */
export const rotateSecretEndpoint = mount(
  "/developer",
  CONSOLE_OPERATIONS.filter(({ route }) => route.endsWith("/rotate_secret")),
  bySession,
);
