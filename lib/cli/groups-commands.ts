import { Command } from "commander";
import type { GroupMemberWire, GroupWire } from "../api/management/group-operations";
import { jsonCommand, type OutputOptions, printable, table, toJson } from "./output";
import { appPath, call, callAll, loggedInRemote, segment } from "./remote";
import { runCommand } from "./run-command";

interface Options extends OutputOptions {
  app?: string;
}

function groupsCommand(name: string, description: string): Command {
  return jsonCommand(name, description).option(
    "--app <id>",
    "the groups of this app's own users, in place of the shared ones",
  );
}

function groupsPath({ app }: Options): string {
  return `${app === undefined ? "/admin" : appPath(app)}/groups`;
}

function groupPath(group: string, options: Options): string {
  return `${groupsPath(options)}/${segment(group, "a group's name or id; `logi groups list`")}`;
}

function describeGroups(all: GroupWire[]): string {
  return table([["ID", "MEMBERS", "NAME"], ...all.map((group) => [group.id, String(group.member_count), group.name])]);
}

const list = groupsCommand("list", "list the groups").action((options: Options) =>
  runCommand(async () => {
    const all = await callAll<GroupWire>(loggedInRemote(), groupsPath(options), "groups");
    return options.json ? toJson(all) : describeGroups(all);
  }),
);

const create = groupsCommand("create", "create a group")
  .argument("<name>", "the group's name")
  .action((name: string, options: Options) =>
    runCommand(async () => {
      const group = await call<GroupWire>(loggedInRemote(), "POST", groupsPath(options), { name });
      return options.json ? toJson(group) : describeGroups([group]);
    }),
  );

const members = groupsCommand("members", "list a group's members")
  .argument("<group>", "the group's name or id")
  .action((group: string, options: Options) =>
    runCommand(async () => {
      const all = await callAll<GroupMemberWire>(loggedInRemote(), `${groupPath(group, options)}/members`, "members");
      return options.json
        ? toJson(all)
        : table([["ID", "EMAIL", "NAME"], ...all.map(({ id, email, name }) => [id, email ?? "-", name ?? ""])]);
    }),
  );

function membershipCommand(name: string, description: string, isMember: boolean): Command {
  return groupsCommand(name, description)
    .argument("<group>", "the group's name or id")
    .argument("<user>", "their id, or a verified email")
    .action((group: string, user: string, options: Options) =>
      runCommand(async () => {
        const path = `${groupPath(group, options)}/members/${segment(user, "a user's id or email; `logi users list`")}`;
        await call(loggedInRemote(), isMember ? "PUT" : "DELETE", path);
        return options.json
          ? toJson({ group, user, member: isMember })
          : printable(`${user} is ${isMember ? "now" : "no longer"} in ${group}.`);
      }),
    );
}

const remove = groupsCommand("delete", "delete a group; its members keep their accounts")
  .argument("<group>", "the group's name or id")
  .action((group: string, options: Options) =>
    runCommand(async () => {
      await call(loggedInRemote(), "DELETE", groupPath(group, options));
      return options.json ? toJson({ group, deleted: true }) : printable(`Deleted ${group}.`);
    }),
  );

export const groups = new Command("groups").description("manage groups and their members");
for (const command of [
  list,
  create,
  members,
  membershipCommand("add", "put someone in a group", true),
  membershipCommand("remove", "take someone out of a group", false),
  remove,
]) {
  groups.addCommand(command);
}
