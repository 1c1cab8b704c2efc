import { readdirSync } from "node:fs";
import { slug } from "github-slugger";
import { expect, test } from "vitest";
import { FieldTables, notesOf, typeOf } from "../../../e2e/support/reference/fields";
import {
  code,
  expectBlocks,
  expectPage,
  paragraphs,
  referenceFile,
  sentence,
  table,
} from "../../../e2e/support/reference/markdown";
import { openApiDocument } from "./openapi";
import { API_OPERATIONS } from "./operations";

/** The document's tags would put over a hundred operations on one page. An operation is on the last page that takes it. */
const PAGES = [
  {
    name: "apps",
    title: "App",
    about: "register and change apps, rotate their secrets, review scope drift, and apply or export a setup",
    guide: "[Apps](../../concepts/apps.md)",
    paths: /^\/(applications|export|saml)\b/,
  },
  {
    name: "apis",
    title: "API and agent",
    about: "register APIs, say which apps may call them, block agents and inspect tokens",
    guide: "[APIs](../../concepts/apis.md)",
    paths: /^\/(resources|tokens|applications\/\{id\}\/resources)\b/,
  },
  {
    name: "users",
    title: "User and role",
    about: "list, change, merge and import an app's users, and set their roles and claims",
    guide: "[Users, roles and access](../../concepts/users.md)",
    paths: /^\/(users|applications\/\{id\}\/(users|user_imports|roles|merge_readiness))\b/,
  },
  {
    name: "account",
    title: "Account",
    about: "act as a user on their own account: profile, email addresses, second factors, sessions, keys and merges",
    guide: "[The account page](../../concepts/account-page.md)",
    paths: /^\/(me|account_recoveries)\b/,
  },
  {
    name: "devices",
    title: "Device",
    about: "make a guest for a device, approve a QR login and finish the CLI's login",
    guide: "[Signing in from another device](../../guides/another-device.md)",
    paths: /^\/(devices|oauth|cli)\b/,
  },
  {
    name: "admin",
    title: "Admin",
    about: "approve apps and APIs, manage any user and read the audit log",
    guide: "[Administration](../../operating/admin.md)",
    paths: /^\/admin\b/,
  },
  {
    name: "server",
    title: "Server",
    about: "change the server's settings, mail texts, providers, SAML certificates and SCIM tokens",
    guide: "[Make it your own](../../guides/make-it-your-own.md)",
    paths: /^\/(logos|openapi|admin\/(settings|checklist|mail_texts|terms_|providers|saml_|scim_|agent_settings))/,
  },
  {
    name: "groups",
    title: "Group and team",
    about: "manage groups, invitations, who may sign up, and the teammates of an app or an API",
    guide: "[Groups](../../concepts/groups.md)",
    paths: /\/(groups|invitations|sign_up|team|team_invitations)\b/,
  },
  {
    name: "organizations",
    title: "Organization",
    about: "manage an app's business customers, with their members, domains, SSO and provisioning",
    guide: "[Business customers](../../guides/business-customers.md)",
    paths: /\/organizations\b/,
  },
  {
    name: "events",
    title: "Event and webhook",
    about: "poll for events, replay webhook deliveries and rotate webhook secrets",
    guide: "[Events](../../concepts/events.md)",
    paths: /^\/events\b|webhook_/,
  },
  {
    name: "logs",
    title: "Request log",
    about: "read the request log with its diagnoses, search, and list what needs attention",
    guide: "[The request log](../../concepts/apps.md#request-log)",
    paths: /\/(requests|stats|search|attention)\b/,
  },
];

const operations = Object.entries(openApiDocument(API_OPERATIONS).paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, operation]) => ({
    ...operation,
    route: `${method.toUpperCase()} ${path}`,
    page: PAGES.findLast(({ paths }) => paths.test(path)),
  })),
);

function callerOf({ security: [scheme] }) {
  if (!scheme) return "It needs no key.";
  if (scheme.clientSecret) return "The app calls it as itself, with its client ID and secret.";
  return scheme.apiKey.length > 0 ? `Scope: ${code(scheme.apiKey[0])}.` : "Any key may call it.";
}

function stepUpOf({ route }) {
  const { sessionStepUp } = API_OPERATIONS.find((operation) => operation.route === route);
  if (!sessionStepUp) return "";
  return ` In the console it ${sessionStepUp === true ? "needs" : "can need"} [step-up](../api.md#step-up-in-the-console).`;
}

function schemaIn(message) {
  return message?.content?.["application/json"].schema;
}

/** Nearly every change has this field, which api.md explains once. */
function withoutWarnings(schema) {
  const { warnings, ...properties } = schema.properties ?? {};
  return warnings?.description?.includes("ignored") ? { ...schema, properties } : schema;
}

function sectionOf(operation, tables) {
  const { route, summary, parameters, requestBody, responses } = operation;
  const place = `[${code(route)}](#${slug(route)})`;
  const query = parameters.filter((parameter) => parameter.in === "query");
  const rows = query.map(({ name, schema }) => [code(name), typeOf(schema), notesOf(schema, true)]);
  const [status, reply] = Object.entries(responses)[0];
  return [
    `## ${code(route)}`,
    `${sentence(summary)} ${callerOf(operation)}${stepUpOf(operation)}`,
    rows.length > 0 && table(["Query parameter", "Type", "Notes"], rows),
    requestBody && ["**Body**", tables.describe(schemaIn(requestBody), place, true)],
    schemaIn(reply)
      ? [`**Reply** (${status})`, tables.describe(withoutWarnings(schemaIn(reply)), place, false)]
      : `**Reply** (${status}) has no body.`,
  ];
}

test("every operation has a page, and no other page is left over", () => {
  expect(operations).toHaveLength(API_OPERATIONS.length);
  expect(operations.filter(({ page }) => !page).map(({ route }) => route)).toEqual([]);
  const names = PAGES.map(({ name }) => `${name}.md`);
  expect(readdirSync(referenceFile("api")).filter((file) => !names.includes(file))).toEqual([]);
});

test.each(PAGES)("the reference of $name is the one that the OpenAPI document gives", async (page) => {
  const tables = new FieldTables();
  await expectPage(
    `api/${page.name}.md`,
    paragraphs(
      `# ${page.title} routes`,
      `These routes ${page.about}. For the background, see ${page.guide}.`,
      "Each path is under `/api/v1`. [Management API](../api.md) explains keys, scopes, paging and errors.",
      "<!-- This page is generated by `npm run docs`, from the operations in lib/api/management. -->",
      operations.filter((operation) => operation.page === page).map((operation) => sectionOf(operation, tables)),
    ),
  );
});

test("api.md lists the pages", async () => {
  const rows = PAGES.map(({ name, title, about }) => [`[${title} routes](api/${name}.md)`, sentence(about)]);
  await expectBlocks("api.md", table(["Page", "What its routes do"], rows));
});
