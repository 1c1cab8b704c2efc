// The attributes that logi keeps, of RFC 7643 §4. Any other is ignored, and so `password` is never stored.

export const USER_SCHEMA = "urn:ietf:params:scim:schemas:core:2.0:User";
export const GROUP_SCHEMA = "urn:ietf:params:scim:schemas:core:2.0:Group";
export const ENTERPRISE_SCHEMA = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

export interface Attribute {
  name: string;
  type: "string" | "boolean" | "complex";
  multiValued?: boolean;
  caseExact?: boolean;
  /** It is required too. */
  isUnique?: boolean;
  isReadOnly?: boolean;
  /** It is given with its entry in a list, and changed only by replacing that entry. */
  isImmutable?: boolean;
  subAttributes?: Attribute[];
}

function texts(...names: string[]): Attribute[] {
  return names.map((name) => ({ name, type: "string" }));
}

function list(name: string, parts = ["value", "display"]): Attribute {
  const subAttributes: Attribute[] = [...texts(...parts, "type"), { name: "primary", type: "boolean" }];
  return { name, type: "complex", multiValued: true, subAttributes };
}

function references(name: string): Attribute {
  const subAttributes: Attribute[] = [
    { name: "value", type: "string", caseExact: true, isImmutable: true },
    { name: "display", type: "string", isReadOnly: true },
  ];
  return { name, type: "complex", multiValued: true, subAttributes };
}

const EXTERNAL_ID: Attribute = { name: "externalId", type: "string", caseExact: true };

export const CORE_USER: Attribute[] = [
  { name: "userName", type: "string", isUnique: true },
  {
    name: "name",
    type: "complex",
    subAttributes: texts("formatted", "familyName", "givenName", "middleName", "honorificPrefix", "honorificSuffix"),
  },
  ...texts("displayName", "nickName", "profileUrl", "title", "userType", "preferredLanguage", "locale", "timezone"),
  { name: "active", type: "boolean" },
  list("emails"),
  list("phoneNumbers"),
  list("ims"),
  list("photos"),
  list("addresses", ["formatted", "streetAddress", "locality", "region", "postalCode", "country"]),
  list("entitlements"),
  list("roles"),
  { ...references("groups"), isReadOnly: true },
];

/** None shares its name with a core attribute, so they are kept side by side, and found without their schema too. */
export const ENTERPRISE_USER: Attribute[] = [
  ...texts("employeeNumber", "costCenter", "organization", "division", "department"),
  { name: "manager", type: "complex", subAttributes: texts("value", "displayName") },
];

export const CORE_GROUP: Attribute[] = [{ name: "displayName", type: "string", isUnique: true }, references("members")];

export const USER_ATTRIBUTES: Attribute[] = [EXTERNAL_ID, ...CORE_USER, ...ENTERPRISE_USER];
export const GROUP_ATTRIBUTES: Attribute[] = [EXTERNAL_ID, ...CORE_GROUP];

/** RFC 7643 §2.1: a name has no case. */
export function findAttribute(among: Attribute[] | undefined, name: string): Attribute | undefined {
  return among?.find((attribute) => attribute.name.toLowerCase() === name.toLowerCase());
}

/** In lower case, and without a schema that logi has. Entra once put a dot after the schema. */
export function bareName(path: string): string {
  const lower = path.trim().toLowerCase();
  const schema = [USER_SCHEMA, GROUP_SCHEMA, ENTERPRISE_SCHEMA].find((urn) => lower.startsWith(urn.toLowerCase()));
  return schema ? lower.slice(schema.length).replace(/^[:.]/, "") : lower;
}
