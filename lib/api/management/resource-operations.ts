import { z } from "zod";
import { requireStepUp } from "../../accounts/proof";
import { type GivenScopes, listCalled, listCallers, removeAccess, saveAccess } from "../../apps/apis/access";
import { deleteApi, registerApi, setApiStatus, updateApi } from "../../apps/apis/change-apis";
import { changeApi, listApis, requireVisibleApi } from "../../apps/apis/managed-apis";
import { changedApiSettings, DEFAULT_API_SETTINGS, newApiSettings, scopeNames } from "../../apps/apis/settings";
import { MANAGEMENT_API_ID } from "../../apps/client-ids";
import { requireManagedClient } from "../../apps/managed-apps";
import { checkReceivers } from "../../apps/receivers";
import { newClientSecret, replaceSecret } from "../../apps/secrets";
import { publishKeys } from "../../oauth/tokens/keys";
import { transaction } from "../../platform/db/client";
import { ApiError } from "../../platform/http/api-error";
import { appQuery, rotationBody } from "./app-operations";
import { forApis, type Operation, userOperation } from "./operation";
import { newOwner } from "./team-operations";
import { withOwnerEmails } from "./wire/app";
import { pageFields, pageQuery, pageReply } from "./wire/page";
import {
  accessToWire,
  accessWire,
  type AccessWire,
  resourcesToWire,
  resourceToWire,
  resourceWire,
} from "./wire/resource";

const resourceQuery = appQuery.extend({ q: z.string().optional().describe("Any part of the name or the identifier.") });

function statusOperation(verb: string, status: "approved" | "suspended", summary: string): Operation {
  return userOperation("admin", {
    route: `POST /admin/resources/{id}/${verb}`,
    summary,
    reply: resourceWire,
    run: async ({ caller, path, ctx }) => resourceToWire(await setApiStatus(caller, path.require("id"), status, ctx)),
  });
}

function requireUnchanged(current: GivenScopes, expected: Pick<AccessWire, "user_scopes" | "machine_scopes">): void {
  const isSame = (some: string[], others: string[]): boolean =>
    some.every((name) => others.includes(name)) && others.every((name) => some.includes(name));
  if (isSame(current.userScopes, expected.user_scopes) && isSame(current.machineScopes, expected.machine_scopes))
    return;
  throw new ApiError("conflict", "its scopes have been changed since you read them; reload and try again");
}

const listCalledOperation = userOperation("apps:read", {
  route: "GET /applications/{id}/resources",
  summary: "List the APIs that it may call, 50 at most",
  reply: z.object({ resources: z.array(accessWire) }),
  async run({ caller, path }) {
    const { id } = await requireManagedClient(caller, path.require("id"));
    return { resources: (await listCalled(id)).map(accessToWire) };
  },
});

export const RESOURCE_OPERATIONS = [
  userOperation("apps:read", {
    route: "GET /resources",
    summary: "List your own APIs and the management API, newest first",
    query: resourceQuery,
    reply: pageReply.extend({ resources: z.array(resourceWire) }),
    async run({ caller, query }) {
      const filter = { text: query.q, status: query.status, includeBuiltIn: true };
      const page = await listApis({ ...caller, actsAsAdmin: false }, filter, query);
      return { resources: await resourcesToWire(page.items), ...pageFields(page) };
    },
  }),
  userOperation("apps:manage", {
    route: "POST /resources",
    summary: "Create an API. Its secrets are in this reply only",
    body: newApiSettings,
    wrapped: "resource",
    reply: resourceWire.extend({ client_secret: z.string(), webhook_secret: z.string() }),
    status: 201,
    async run({ caller, body, ctx }) {
      await checkReceivers(body);
      const made = await transaction((tx) => registerApi(tx, caller, { ...DEFAULT_API_SETTINGS, ...body }, ctx));
      await publishKeys([body.signing_alg]);
      return {
        ...(await resourceToWire(made.api)),
        client_secret: made.clientSecret,
        webhook_secret: made.webhookSecret,
      };
    },
  }),
  userOperation("apps:read", {
    route: "GET /resources/{id}",
    summary: "Show an API, by its id, its client ID or its identifier",
    reply: resourceWire,
    run: async ({ caller, path }) => resourceToWire(await requireVisibleApi(caller, path.require("id"))),
  }),
  userOperation("apps:manage", {
    route: "PATCH /resources/{id}",
    summary: "Change the settings given. A scope that goes is taken from every app",
    body: changedApiSettings.extend(newOwner),
    sessionStepUp: (body) => Boolean(body.owner_id),
    wrapped: "resource",
    reply: resourceWire,
    async run({ caller, path, body: { owner_id, ...body }, ctx }) {
      await checkReceivers(body);
      const api = await updateApi(caller, path.require("id"), { ...body, ownerId: owner_id }, ctx);
      await publishKeys([body.signing_alg]);
      return resourceToWire(api);
    },
  }),
  userOperation("apps:manage", {
    route: "DELETE /resources/{id}",
    teamRole: "owner",
    sessionStepUp: true,
    summary: "Delete an API with its tokens, its log and every app's access to it",
    run: ({ caller, path, ctx }) => deleteApi(caller, path.require("id"), ctx),
  }),
  userOperation("apps:manage", {
    route: "POST /resources/{id}/rotate_secret",
    sessionStepUp: true,
    summary: "Replace an API's client secret",
    body: rotationBody,
    reply: resourceWire.extend({ client_secret: z.string() }),
    async run({ caller, path, body, ctx }) {
      const rotation = { secret: newClientSecret(), overlapSeconds: body.overlap_seconds };
      const api = await changeApi(caller, path.require("id"), async (tx, held) => ({
        ...(await replaceSecret(tx, held, rotation, ctx)),
        identifier: held.identifier,
      }));
      return { ...(await resourceToWire(api)), client_secret: rotation.secret };
    },
  }),
  userOperation("apps:read", {
    route: "GET /resources/{id}/apps",
    summary: "List the apps that may call an API, newest first",
    query: pageQuery,
    reply: pageReply.extend({ apps: z.array(accessWire) }),
    async run({ caller, path, query }) {
      const page = await listCallers(caller, await requireVisibleApi(caller, path.require("id")), query);
      return { apps: page.items.map(accessToWire), ...pageFields(page) };
    },
  }),
  userOperation("apps:manage", {
    route: "PUT /resources/{id}/apps/{app_id}",
    summary:
      "Let an app, or another API, call this one with exactly these scopes. In the console, the management API needs step-up",
    body: z.strictObject({
      user_scopes: scopeNames.default([]).describe("For a person, who is asked as well."),
      machine_scopes: scopeNames.default([]).describe("As itself, with client credentials."),
      expected: z
        .strictObject({ user_scopes: scopeNames, machine_scopes: scopeNames })
        .optional()
        .describe("What you take it to have now. If it has other scopes, the reply is a 409."),
    }),
    reply: accessWire,
    async run({ caller, path, body, ctx }) {
      const api = await requireVisibleApi(caller, path.require("id"));
      // That is as much as making an API key.
      if (api.id === MANAGEMENT_API_ID && caller.sessionId !== undefined) requireStepUp(caller);
      const scopes = { userScopes: body.user_scopes, machineScopes: body.machine_scopes };
      const names = { api: api.id, app: path.require("app_id") };
      const edit = (current: GivenScopes): GivenScopes => {
        if (body.expected) requireUnchanged(current, body.expected);
        return scopes;
      };
      return accessToWire(await transaction((tx) => saveAccess(tx, caller, names, edit, ctx)));
    },
  }),
  userOperation("apps:manage", {
    route: "DELETE /resources/{id}/apps/{app_id}",
    summary: "Take an API from an app. Refresh and introspection stop at once, unless the API is open to any app",
    run: ({ caller, path, ctx }) => removeAccess(caller, { api: path.require("id"), app: path.require("app_id") }, ctx),
  }),
  listCalledOperation,
  forApis(listCalledOperation),
  userOperation("admin", {
    route: "GET /admin/resources",
    summary: "List everyone's APIs, newest first",
    query: resourceQuery,
    reply: pageReply.extend({ resources: z.array(resourceWire.extend({ owner_email: z.string().nullable() })) }),
    async run({ caller, query }) {
      const page = await listApis(caller, { text: query.q, status: query.status }, query);
      return { resources: await withOwnerEmails(await resourcesToWire(page.items)), ...pageFields(page) };
    },
  }),
  statusOperation("approve", "approved", "Approve an API, or lift its suspension"),
  statusOperation("suspend", "suspended", "Refuse an API's tokens, and issue no more"),
];
