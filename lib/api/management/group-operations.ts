import { z } from "zod";
import type { Caller } from "../../accounts/actor";
import { requireManagedApp } from "../../apps/managed-apps";
import { rolesOfGroup, setGroupRoles } from "../../groups/group-roles";
import {
  counted,
  type CountedGroup,
  createGroup,
  deleteGroup,
  groupFields,
  listGroups,
  requireGroup,
  updateGroup,
  dependantsOfGroup,
} from "../../groups/groups";
import { addGroupMember, listGroupMembers, removeGroupMember } from "../../groups/members";
import { type Group, transaction } from "../../platform/db/client";
import { Params } from "../../platform/http/params";
import { DIRECTORY_SCOPES, type DirectoryScope } from "./directory-scopes";
import { type Operation, userOperation } from "./operation";
import { roleList } from "./wire/member";
import { pageFields, pageQuery, pageReply, time } from "./wire/page";

const groupWire = z.object({
  id: z.string(),
  name: z.string(),
  description: z.string().nullable(),
  member_count: z.int(),
  created_at: time,
});
export type GroupWire = z.output<typeof groupWire>;

const groupDetailWire = groupWire.extend({
  roles: z.array(z.object({ app_id: z.string(), app_name: z.string(), roles: z.array(z.string()) })),
  needed_by: z
    .object({ apps: z.array(z.string()), providers: z.array(z.string()) })
    .describe(
      "The first apps that let people in by it and providers that fill it, by name. They keep it from being deleted.",
    ),
});
export type GroupDetailWire = z.output<typeof groupDetailWire>;

const groupMemberWire = z.object({
  id: z.string(),
  email: z.string().nullable(),
  name: z.string().nullable(),
  added_at: time,
  provider: z.string().nullable().describe("The provider whose word put them in, if nobody added them."),
});
export type GroupMemberWire = z.output<typeof groupMemberWire>;

function groupToWire({ id, name, description, createdAt, _count }: CountedGroup): GroupWire {
  return { id, name, description, member_count: _count.members, created_at: createdAt.toISOString() };
}

export async function showGroup(group: Group): Promise<GroupDetailWire> {
  const roles = (await rolesOfGroup(group)).map((held) => ({
    app_id: held.app.id,
    app_name: held.app.name,
    roles: held.roles.map(({ name }) => name),
  }));
  return { ...groupToWire(await counted(group)), roles, needed_by: await dependantsOfGroup(group) };
}

function groupOperations({ prefix, reads, changes, idOf, find }: DirectoryScope): Operation[] {
  const parameter = idOf("group");
  const one = `${prefix}/groups/{${parameter}}` as const;
  const groupOf = async (caller: Caller, path: Params): Promise<Group> =>
    requireGroup(await find(caller, path), path.require(parameter));

  return [
    userOperation(reads, {
      route: `GET ${prefix}/groups`,
      summary: "List the directory's groups, newest first",
      query: pageQuery.extend({ q: z.string().optional().describe("Any part of the name.") }),
      reply: pageReply.extend({ groups: z.array(groupWire) }),
      async run({ caller, path, query }) {
        const page = await listGroups(await find(caller, path), query.q, query);
        return { groups: page.items.map(groupToWire), ...pageFields(page) };
      },
    }),

    userOperation(changes, {
      route: `POST ${prefix}/groups`,
      summary: "Create a group",
      body: groupFields,
      reply: groupDetailWire,
      status: 201,
      async run({ caller, path, body, ctx }) {
        const directoryId = await find(caller, path);
        return showGroup(await transaction((tx) => createGroup(tx, directoryId, body, ctx)));
      },
    }),

    userOperation(reads, {
      route: `GET ${one}`,
      summary: "Show a group with the roles that it holds, by its id or its name",
      reply: groupDetailWire,
      run: async ({ caller, path }) => showGroup(await groupOf(caller, path)),
    }),

    userOperation(changes, {
      route: `PATCH ${one}`,
      summary: "Rename or describe a group",
      // A tool gives its rights to a name.
      sessionStepUp: (body) => body.name !== undefined,
      body: groupFields.partial(),
      reply: groupDetailWire,
      async run({ caller, path, body, ctx }) {
        const { id, directoryId } = await groupOf(caller, path);
        return showGroup(await transaction((tx) => updateGroup(tx, directoryId, id, body, ctx)));
      },
    }),

    userOperation(changes, {
      route: `DELETE ${one}`,
      summary: "Delete a group, unless it lets people in to an app",
      sessionStepUp: true,
      async run({ caller, path, ctx }) {
        const { id, directoryId } = await groupOf(caller, path);
        await transaction((tx) => deleteGroup(tx, directoryId, id, ctx));
      },
    }),

    userOperation(reads, {
      route: `GET ${one}/members`,
      summary: "List a group's members, newest first",
      query: pageQuery,
      reply: pageReply.extend({ members: z.array(groupMemberWire) }),
      async run({ caller, path, query }) {
        const page = await listGroupMembers(await groupOf(caller, path), query);
        const members = page.items.map(({ account: { id, email, name }, addedAt, provider }) => ({
          id,
          email,
          name,
          added_at: addedAt.toISOString(),
          provider,
        }));
        return { members, ...pageFields(page) };
      },
    }),

    userOperation(changes, {
      route: `PUT ${one}/members/{user_id}`,
      summary: "Put someone in a group, by their id or a verified address",
      sessionStepUp: true,
      async run({ caller, path, ctx }) {
        const group = await groupOf(caller, path);
        await transaction((tx) => addGroupMember(tx, group, path.require("user_id"), ctx));
      },
    }),

    userOperation(changes, {
      route: `DELETE ${one}/members/{user_id}`,
      summary: "Take someone out of a group. What it gave them ends at once",
      async run({ caller, path, ctx }) {
        const group = await groupOf(caller, path);
        await transaction((tx) => removeGroupMember(tx, group, path.require("user_id"), ctx));
      },
    }),

    userOperation(changes, {
      route: `PUT ${one}/roles/{app_id}`,
      summary: "Replace the roles that a group holds in an app",
      sessionStepUp: true,
      body: z.object({ roles: roleList }),
      reply: groupDetailWire,
      async run({ caller, path, body, ctx }) {
        const group = await groupOf(caller, path);
        const app = await requireManagedApp(caller, path.require("app_id"));
        await transaction((tx) => setGroupRoles(tx, group, app, body.roles, ctx));
        return showGroup(group);
      },
    }),
  ];
}

export const GROUP_OPERATIONS = DIRECTORY_SCOPES.flatMap(groupOperations);
