/** In the order in which the consent page lists them. */
export const STANDARD_SCOPES = ["openid", "profile", "email", "phone", "address", "offline_access"] as const;
export type StandardScope = (typeof STANDARD_SCOPES)[number];

export const PROFILE_ALIAS = "profile:basic";
export const SCOPE_NAMES: readonly string[] = [...STANDARD_SCOPES, PROFILE_ALIAS];

/** Scopes are kept and echoed as the app spelled them, and compared by this name. */
export function canonicalScope(scope: string): string {
  return scope === PROFILE_ALIAS ? "profile" : scope;
}

export function hasScope(scopes: readonly string[], wanted: string): boolean {
  return scopes.some((scope) => canonicalScope(scope) === canonicalScope(wanted));
}

export function distinctScopes(scopes: readonly string[]): string[] {
  return scopes.filter((scope, index) => !hasScope(scopes.slice(0, index), scope));
}

export function parseScope(text: string): string[] {
  return distinctScopes(text.split(/\s+/).filter(Boolean));
}
