// RFC 7643 §5 to §7, made from the attributes that logi keeps.

import {
  type Attribute,
  CORE_GROUP,
  CORE_USER,
  ENTERPRISE_SCHEMA,
  ENTERPRISE_USER,
  GROUP_SCHEMA,
  USER_SCHEMA,
} from "../../scim/attributes";
import { scimUrl } from "../../scim/tokens";
import { MAX_COUNT } from "./search";

const CORE = "urn:ietf:params:scim:schemas:core:2.0";

export interface Described {
  id: string;
}

export function serviceProviderConfig(): object {
  return {
    schemas: [`${CORE}:ServiceProviderConfig`],
    patch: { supported: true },
    bulk: { supported: false, maxOperations: 0, maxPayloadSize: 0 },
    filter: { supported: true, maxResults: MAX_COUNT },
    changePassword: { supported: false },
    sort: { supported: false },
    etag: { supported: false },
    authenticationSchemes: [
      {
        type: "oauthbearertoken",
        name: "Bearer token",
        description: "A SCIM token, in the header Authorization: Bearer logi_scim_...",
        primary: true,
      },
    ],
    meta: { resourceType: "ServiceProviderConfig", location: scimUrl("/ServiceProviderConfig") },
  };
}

export function resourceTypes(): Described[] {
  const types = [
    { id: "User", schema: USER_SCHEMA, schemaExtensions: [{ schema: ENTERPRISE_SCHEMA, required: false }] },
    { id: "Group", schema: GROUP_SCHEMA },
  ];
  return types.map((type) => ({
    schemas: [`${CORE}:ResourceType`],
    ...type,
    name: type.id,
    endpoint: `/${type.id}s`,
    meta: { resourceType: "ResourceType", location: scimUrl(`/ResourceTypes/${type.id}`) },
  }));
}

function mutabilityOf({ isReadOnly, isImmutable }: Attribute): string {
  if (isReadOnly) return "readOnly";
  return isImmutable ? "immutable" : "readWrite";
}

function describe(attribute: Attribute): object {
  const { name, type, multiValued = false, caseExact = false, isUnique = false, isReadOnly } = attribute;
  return {
    name,
    type,
    multiValued,
    required: isUnique,
    caseExact,
    mutability: mutabilityOf(attribute),
    returned: "default",
    uniqueness: isUnique ? "server" : "none",
    subAttributes: attribute.subAttributes?.map((part) => describe({ isReadOnly, ...part })),
  };
}

export function schemas(): Described[] {
  const all = [
    { id: USER_SCHEMA, name: "User", attributes: CORE_USER },
    { id: GROUP_SCHEMA, name: "Group", attributes: CORE_GROUP },
    { id: ENTERPRISE_SCHEMA, name: "EnterpriseUser", attributes: ENTERPRISE_USER },
  ];
  return all.map(({ id, name, attributes }) => ({
    schemas: [`${CORE}:Schema`],
    id,
    name,
    attributes: attributes.map(describe),
    meta: { resourceType: "Schema", location: scimUrl(`/Schemas/${id}`) },
  }));
}
