import { z } from "zod";
import type { Caller } from "../../accounts/actor";
import { authenticateKey, type KeyHolder } from "../../accounts/api-keys";
import { type KeyScope, requireScope } from "../../accounts/key-scopes";
import { requireStepUp } from "../../accounts/proof";
import { AGENT_CAUSES } from "../../apps/agents/errors";
import { isAgent } from "../../apps/agents/is-agent";
import { requireApproved } from "../../apps/availability";
import { authenticateClient, requireConfidential } from "../../oauth/clients/authenticate";
import type { Client } from "../../oauth/clients/client";
import type { TeamRole } from "../../platform/db/client";
import { ApiError } from "../../platform/http/api-error";
import type { RequestContext } from "../../platform/http/context";
import { parseFields } from "../../platform/http/fields";
import { NAMED_USER_HEADER } from "../../platform/http/named-user";
import { requireSameOrigin } from "../../platform/http/origin-check";
import { type Params, readQuery } from "../../platform/http/params";
import type { HttpRequest } from "../../platform/http/request";
import { readFlow, type SignInFlow } from "../../signin/flow";
import { requireNamedUser, userOfPage } from "../../signin/page-user";
import { METHODS, type Route } from "../mount";
import { passOverBody, readBody, type Wrapper } from "./request-body";
import { Warnings } from "./warnings";

/** A key scope, any key at all, an app's client secret, or nothing. */
export type Access = KeyScope | "any key" | "app" | "public";

/** How the mount at hand knows its caller: by key, or by session. */
export type FindCaller = (scope: KeyScope | undefined) => Promise<Caller>;

interface Shape<Query, Body, Reply> extends Route {
  summary: string;
  query?: z.ZodObject & z.ZodType<Query>;
  body?: z.ZodType<Body>;
  /** The body comes under this name. */
  wrapped?: Wrapper;
  /** Wrong fields are named by their whole path: all, or those of the listed objects. */
  fullPaths?: boolean | string[];
  /** Without one, the answer is 204. */
  reply?: z.ZodType<Reply>;
  status?: number;
  /** Not offered to keys. */
  consoleOnly?: boolean;
}

interface Definition<Who, Query, Body, Reply> extends Shape<Query, Body, Reply> {
  run(call: {
    caller: Who;
    path: Params;
    query: Query;
    body: Body;
    ctx: RequestContext;
    /** For a field that the schema knows and the use case has no use for. */
    warnings: Warnings;
  }): Promise<NoInfer<Reply>> | NoInfer<Reply>;
}

interface UserDefinition<Query, Body, Reply> extends Definition<Caller, Query, Body, Reply> {
  /** A browser's session needs a recent proof, always or for some bodies. A key needs none: programs run unattended. */
  sessionStepUp?: true | ((body: Body) => boolean);
  /** The least place on an app's team that will do. By default a viewer reads, and an editor changes. */
  teamRole?: TeamRole;
}

/** One use case, as the API, the console and the OpenAPI document all see it. */
export interface Operation extends Shape<unknown, unknown, unknown> {
  access: Access;
  /** Not offered to the console. */
  keyOnly?: boolean;
  /** As it was defined, for the reference. */
  sessionStepUp?: true | ((body: never) => boolean);
  perform(http: HttpRequest, ctx: RequestContext, path: Params, findCaller: FindCaller): Promise<unknown>;
  /** Does it without HTTP, for a person who is known already. It does nothing that takes step-up. */
  runDirectly?: DirectRun;
}

export type DirectRun = (
  caller: Caller,
  input: { path: Params; query: object; body: object },
  ctx: RequestContext,
) => Promise<unknown>;

function queryValues(http: HttpRequest, schema: z.ZodObject): Record<string, string | undefined> {
  const params = readQuery(http);
  return Object.fromEntries(Object.keys(schema.shape).map((name) => [name, params.get(name)?.trim() || undefined]));
}

function define<Who, Query, Body, Reply>(
  access: Access,
  identify: (ctx: RequestContext, findCaller: FindCaller, http: HttpRequest, path: Params) => Promise<Who>,
  definition: Definition<Who, Query, Body, Reply>,
): Operation {
  const { query = z.custom<Query>(), body = z.custom<Body>(), wrapped, fullPaths } = definition;
  return {
    ...definition,
    access,
    async perform(http, ctx, path, findCaller) {
      const caller = await identify(ctx, findCaller, http, path);
      const warnings = new Warnings();
      const asked = parseFields(query, definition.query ? queryValues(http, definition.query) : {});
      const given = definition.body ? await readBody(http, wrapped, warnings) : await passOverBody(http, warnings);
      const parsed = parseFields(body, given, fullPaths);
      const reply = await definition.run({ caller, path, ctx, warnings, query: asked, body: parsed });
      warnings.ignoredBy(body, given, reply);
      return warnings.addTo(reply, ctx);
    },
  };
}

/** For a person. The scope stands for the role that may hold it, so it guards the console too. */
export function userOperation<Query, Body, Reply = void>(
  access: KeyScope | "any key",
  definition: UserDefinition<Query, Body, Reply>,
): Operation {
  const { sessionStepUp, query = z.custom<Query>(), body = z.custom<Body>(), fullPaths } = definition;
  const needsStepUp = (given: Body): boolean => sessionStepUp === true || (sessionStepUp?.(given) ?? false);
  const needs = definition.teamRole ?? (definition.route.startsWith("GET") ? "viewer" : "editor");
  const scope = access === "any key" ? undefined : access;

  const operation = define(access, (_ctx, findCaller) => findCaller(scope), {
    ...definition,
    run(call) {
      // A session that a key has opened has a `key` too, and is a browser all the same.
      const isBrowser = call.caller.sessionId !== undefined;
      if (isBrowser && needsStepUp(call.body)) requireStepUp(call.caller);
      return definition.run({ ...call, caller: { ...call.caller, needs } });
    },
  });

  const runDirectly: DirectRun = async (caller, input, ctx) => {
    if (scope) requireScope(caller, scope);
    const parsed = { query: parseFields(query, input.query), body: parseFields(body, input.body, fullPaths) };
    if (needsStepUp(parsed.body)) throw new ApiError("forbidden", "this needs a recent sign-in; do it in the console");
    const warnings = new Warnings();
    const reply = await definition.run({ caller: { ...caller, needs }, path: input.path, ctx, warnings, ...parsed });
    warnings.ignoredBy(body, input.body, reply);
    return warnings.addTo(reply, ctx);
  };
  return { ...operation, runDirectly: sessionStepUp === true ? undefined : runDirectly };
}

/** For a native app, whose key stands for a sign-in. */
export function keyOperation<Query, Body, Reply>(
  access: KeyScope,
  definition: Definition<KeyHolder, Query, Body, Reply>,
): Operation {
  return { ...define(access, (ctx) => authenticateKey(ctx.headers, access), definition), keyOnly: true };
}

async function identifyApp(ctx: RequestContext): Promise<Client> {
  const client = await authenticateClient(ctx);
  requireConfidential(client, "this route");
  requireApproved(client);
  if (isAgent(client))
    throw new ApiError(AGENT_CAUSES.agent_not_here, "a client that has introduced itself cannot do this");
  return client;
}

/** For an app's server or an API, with its client id and secret as Basic credentials, or its assertion as a Bearer token. */
export function appOperation<Query, Body, Reply = void>(definition: Definition<Client, Query, Body, Reply>): Operation {
  return define("app", identifyApp, definition);
}

export function publicOperation<Query, Body, Reply>(definition: Definition<undefined, Query, Body, Reply>): Operation {
  return define("public", () => Promise.resolve(undefined), definition);
}

/** For the scripts of a hosted page that knows its visitor in a way of its own. */
export function pageOperation<Who, Query, Body, Reply>(
  identify: (http: HttpRequest, ctx: RequestContext, path: Params) => Promise<Who>,
  definition: Definition<Who, Query, Body, Reply>,
): Operation {
  return define("public", (ctx, _findCaller, http, path) => identify(http, ctx, path), definition);
}

/** A step of signing in, for the scripts of a hosted `page`. The query names the app or its request, as it does there. */
export function flowOperation<Query, Body, Reply>(
  definition: Definition<SignInFlow, Query, Body, Reply> & { page: string },
): Operation {
  const identify = async (ctx: RequestContext, _findCaller: FindCaller, http: HttpRequest): Promise<SignInFlow> => {
    requireSameOrigin(ctx);
    const flow = await readFlow(readQuery(http), ctx);
    const named = http.headers.get(NAMED_USER_HEADER);
    if (named) requireNamedUser({ named, present: await userOfPage(definition.page, flow, ctx) }, ctx);
    return flow;
  };
  return define("public", identify, definition);
}

/** The same operation of /applications/{id} under /resources/{id}. It must take either kind of client. */
export function forApis(operation: Operation): Operation {
  const [method, path = ""] = operation.route.split(" ");
  const route = z
    .templateLiteral([z.enum(METHODS), " /", z.string()])
    .parse(`${method} ${path.replace("/applications/", "/resources/")}`);
  return { ...operation, route, summary: operation.summary.replace("an app's", "an API's") };
}
