import type { App } from "../../platform/db/client";
import type { GivenApi } from "../store/api-access";
import type { StoredGrant } from "../store/grants";
import type { AccessClaims } from "../tokens/access-claims";

export interface UserPrincipal {
  kind: "user";
  grant: StoredGrant;
}

/** Whom a token is about: a person, by a grant of theirs, or the client itself. */
export type Principal = UserPrincipal | { kind: "client" };

/** The API that a token is for. */
export interface Audience {
  access: GivenApi;
  /** The `sub` by which that API knows the person. */
  sub?: string;
  showsRoles?: boolean;
}

/** What a grant type has checked. Tokens are made from nothing else, and leave only once its spend has committed. */
export interface Entitlement<Who extends Principal = Principal> {
  client: App;
  principal: Who;
  /** Without one, the access token is for the client itself, and for userinfo. */
  audience?: Audience;
  /** The access token's. */
  scopes: string[];
  /** Set if the client acts for the person, by a token that it has exchanged (RFC 8693). */
  exchanged?: AccessClaims;
  /** The thumbprint of the key that the access token is bound to (RFC 9449 §6.1). */
  jkt?: string;
  /** The spend stores its hash. */
  refreshToken?: string;
  nonce?: string;
}

export type UserEntitlement = Entitlement<UserPrincipal>;

/** What a token call may say, whatever its grant type. */
export interface TokenWishes {
  /** From `resource` and `audience`. */
  resources?: string[];
  /** The thumbprint of the key in the call's DPoP proof. */
  jkt?: string;
}

/** For a grant type that spends something. */
export interface Spending {
  /** Is told what the entitlement will be if the spend, which has just begun, succeeds. */
  whileSpending?: (entitlement: Entitlement) => void;
}
