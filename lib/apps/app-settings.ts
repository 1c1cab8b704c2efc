import { z } from "zod";
import { isLoopbackHost } from "../platform/addresses";
import { config } from "../platform/config/config";
import { parseFields } from "../platform/http/fields";
import { cleanName, unique } from "../platform/text";
import { MAX_URI_LENGTH, redirectUriFault } from "./redirect-uris";
import { distinctScopes, hasScope, SCOPE_NAMES } from "./scopes";

const MAX_NAME_LENGTH = 100;
const MAX_LIST_LENGTH = 50;
const MAX_GRACE_SECONDS = 60;
const GRANT_TYPES = ["authorization_code", "refresh_token", "urn:ietf:params:oauth:grant-type:device_code"];

type Fault = (text: string) => string | undefined;

function checkedText(fault: Fault): z.ZodType<string> {
  return z
    .string("must be text")
    .trim()
    .superRefine((text, context) => {
      const cause = fault(text);
      if (cause) context.addIssue({ code: "custom", message: `"${text.slice(0, 80).toWellFormed()}" ${cause}` });
    });
}

function listOf(item: z.ZodType<string>, tidy: (items: string[]) => string[] = unique): z.ZodType<string[]> {
  return z
    .array(z.unknown(), "must be a list")
    .max(MAX_LIST_LENGTH, `can have at most ${MAX_LIST_LENGTH} entries`)
    .pipe(z.array(item))
    .transform((items) => tidy(items));
}

function choice<const T extends string>(...choices: T[]): z.ZodType<T> {
  return z.enum(choices, `must be one of: ${choices.join(", ")}`);
}

function among(names: readonly string[]): Fault {
  return (text) => (names.includes(text) ? undefined : `is not one of: ${names.join(", ")}`);
}

const originFault: Fault = (text) => {
  const url = URL.parse(text);
  return url && url.href === `${url.origin}/`
    ? redirectUriFault(text)
    : "must be an origin without a path, such as https://app.example.com";
};

const receiverFault: Fault = (text) => {
  const url = text.length <= MAX_URI_LENGTH ? URL.parse(text) : null;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) return "must be an https URL";
  const isPublic = url.protocol === "https:" && !isLoopbackHost(url.hostname);
  return isPublic || config().localMode ? undefined : "must be a public https URL";
};

const uris = listOf(checkedText(redirectUriFault)).default([]);
const scopes = listOf(checkedText(among(SCOPE_NAMES)), distinctScopes);
const origins = listOf(checkedText(originFault), (items) => unique(items.map((item) => new URL(item).origin)));
const receiver = checkedText(receiverFault).nullable().default(null);
const grace = `must be a whole number from 0 to ${MAX_GRACE_SECONDS}`;

const schema = z
  .object({
    name: z
      .string("is required")
      .transform(cleanName)
      .refine((name) => name !== "", "is required")
      .refine((name) => [...name].length <= MAX_NAME_LENGTH, `can have at most ${MAX_NAME_LENGTH} characters`),
    client_type: choice("confidential", "public").default("confidential"),
    directory: choice("shared", "own").default("shared"),
    redirect_uris: uris,
    post_logout_redirect_uris: uris,
    allowed_scopes: scopes.default(["openid", "profile", "email"]),
    required_scopes: scopes.default([]),
    grant_types: listOf(checkedText(among(GRANT_TYPES))).default(GRANT_TYPES),
    require_pkce: z.boolean("must be true or false").default(true),
    refresh_grace_seconds: z.int(grace).min(0, grace).max(MAX_GRACE_SECONDS, grace).default(0),
    scope_drift_policy: choice("block", "log_only", "alert").default("block"),
    mfa_policy: choice("off", "optional", "required").default("optional"),
    allowed_origins: origins.default([]),
    widget_origins: origins.default([]),
    webhook_url: receiver,
    backchannel_logout_uri: receiver,
  })
  .superRefine(
    (app, context) => {
      const fault = (field: string, message: string): void =>
        context.addIssue({ code: "custom", path: [field], message });
      const signsInByBrowser = app.directory === "shared" && app.grant_types.includes("authorization_code");
      if (signsInByBrowser && app.redirect_uris.length === 0) fault("redirect_uris", "needs at least one URI");
      if (app.grant_types.every((type) => type === "refresh_token"))
        fault("grant_types", "needs a grant type that signs people in");
      if (app.client_type === "public" && !app.require_pkce) fault("require_pkce", "must be true for a public app");
      const stray = app.required_scopes.find(
        (scope) => !hasScope(["openid", "offline_access", ...app.allowed_scopes], scope),
      );
      if (stray) fault("required_scopes", `"${stray}" is not among the allowed scopes`);
    },
    { when: ({ issues }) => issues.length === 0 },
  );

export type AppSettings = z.output<typeof schema>;

/** The settings of a new app, from the API or the console. Both name the fields as on the wire. */
export function parseAppSettings(input: unknown): AppSettings {
  return parseFields(schema, input);
}
