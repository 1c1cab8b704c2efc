import { Command } from "commander";
import type {
  OrganizationInvitationWire,
  OrganizationMemberWire,
  OrganizationWire,
} from "../api/management/wire/organization";
import { jsonCommand, type OutputOptions, printable, table, toJson } from "./output";
import { appPath, call, callAll, loggedInRemote, segment } from "./remote";
import { runCommand } from "./run-command";

interface Options extends OutputOptions {
  app: string;
}

interface Settings extends Options {
  name?: string;
  slug?: string;
  requireMfa?: boolean;
}

interface WithRoles extends Options {
  role?: string[];
}

function appCommand(name: string, description: string): Command {
  return jsonCommand(name, description).requiredOption("--app <id>", "the app whose organizations these are");
}

function organizationCommand(name: string, description: string): Command {
  return appCommand(name, description).argument("<organization>", "its id or slug");
}

function withRoles(command: Command): Command {
  const collect = (role: string, earlier: string[] = []): string[] => [...earlier, role];
  return command.option("--role <name>", "owner, admin, member or one of the app's; can be repeated", collect);
}

function pathOf(organization: string, { app }: Options): string {
  return `${appPath(app)}/organizations/${segment(organization, "an organization's id or slug; `logi organizations list`")}`;
}

function memberPath(organization: string, user: string, options: Options): string {
  return `${pathOf(organization, options)}/members/${segment(user, "a user's id or sub")}`;
}

function describe(all: OrganizationWire[]): string {
  const rows = all.map(({ id, slug, member_count, name }) => [id, slug, String(member_count), name]);
  return table([["ID", "SLUG", "MEMBERS", "NAME"], ...rows]);
}

function describeOne(organization: OrganizationWire, { json }: Options): string {
  if (json) return toJson(organization);
  return table(Object.entries(organization).map(([field, value]) => [field, String(value)]));
}

function describeMembers(all: OrganizationMemberWire[]): string {
  const rows = all.map((each) => [each.user_id, each.email ?? "-", [...each.roles, ...each.group_roles].join(", ")]);
  return table([["ID", "EMAIL", "ROLES"], ...rows]);
}

const list = appCommand("list", "list an app's organizations").action((options: Options) =>
  runCommand(async () => {
    const path = `${appPath(options.app)}/organizations`;
    const all = await callAll<OrganizationWire>(loggedInRemote(), path, "organizations");
    return options.json ? toJson(all) : describe(all);
  }),
);

const create = appCommand("create", "create an organization")
  .argument("<name>", "the organization's name")
  .option("--slug <slug>", "by default it is made of the name")
  .action((name: string, options: Settings) =>
    runCommand(async () => {
      const path = `${appPath(options.app)}/organizations`;
      return describeOne(await call(loggedInRemote(), "POST", path, { name, slug: options.slug }), options);
    }),
  );

const show = organizationCommand("show", "show an organization").action((organization: string, options: Options) =>
  runCommand(async () => describeOne(await call(loggedInRemote(), "GET", pathOf(organization, options)), options)),
);

const edit = organizationCommand("edit", "change an organization")
  .option("--name <name>", "a new name")
  .option("--slug <slug>", "a new slug")
  .option("--require-mfa", "its members must give a second factor")
  .option("--no-require-mfa", "they need not")
  .action((organization: string, options: Settings) =>
    runCommand(async () => {
      const changes = { name: options.name, slug: options.slug, require_mfa: options.requireMfa };
      return describeOne(await call(loggedInRemote(), "PATCH", pathOf(organization, options), changes), options);
    }),
  );

const deletion = organizationCommand("delete", "delete an organization; its members keep their accounts").action(
  (organization: string, options: Options) =>
    runCommand(async () => {
      await call(loggedInRemote(), "DELETE", pathOf(organization, options));
      return options.json ? toJson({ organization, deleted: true }) : printable(`Deleted ${organization}.`);
    }),
);

const members = organizationCommand("members", "list an organization's members").action(
  (organization: string, options: Options) =>
    runCommand(async () => {
      const path = `${pathOf(organization, options)}/members`;
      const all = await callAll<OrganizationMemberWire>(loggedInRemote(), path, "members");
      return options.json ? toJson(all) : describeMembers(all);
    }),
);

const add = withRoles(organizationCommand("add", "add one of the app's users, or replace a member's roles"))
  .argument("<user>", "their id or sub")
  .action((organization: string, user: string, options: WithRoles) =>
    runCommand(async () => {
      const path = memberPath(organization, user, options);
      const member = await call<OrganizationMemberWire>(loggedInRemote(), "PUT", path, { roles: options.role });
      return options.json ? toJson(member) : describeMembers([member]);
    }),
  );

const remove = organizationCommand("remove", "take someone out of an organization")
  .argument("<user>", "their id or sub")
  .action((organization: string, user: string, options: Options) =>
    runCommand(async () => {
      await call(loggedInRemote(), "DELETE", memberPath(organization, user, options));
      return options.json
        ? toJson({ organization, user, member: false })
        : printable(`${user} is no longer in ${organization}.`);
    }),
  );

const invite = withRoles(organizationCommand("invite", "invite an address by mail"))
  .argument("<email>", "the email address to invite")
  .action((organization: string, email: string, options: WithRoles) =>
    runCommand(async () => {
      const path = `${pathOf(organization, options)}/invitations`;
      const sent = await call<OrganizationInvitationWire>(loggedInRemote(), "POST", path, {
        email,
        roles: options.role,
      });
      return options.json ? toJson(sent) : printable(`Invited ${sent.email} as ${sent.roles.join(", ")}.`);
    }),
  );

export const organizations = new Command("organizations")
  .alias("orgs")
  .description("manage an app's business customers");
for (const command of [list, create, show, edit, deletion, members, add, remove, invite])
  organizations.addCommand(command);
