import type { App } from "../platform/db/client";
import { ApiError } from "../platform/http/api-error";
import { log } from "../platform/log";
import { hasScope } from "./scopes";

/** These two release nothing about a person, and stock clients send them unasked. */
const ALWAYS_ALLOWED = ["openid", "offline_access"];
const WELL_FORMED = /^[\w.:/-]{1,100}$/;

type ScopeRules = Pick<App, "id" | "clientId" | "allowedScopes" | "requiredScopes" | "scopeDriftPolicy">;

/** The scopes that a request may go on with, by the app's drift policy. Every grant type asks here. */
export function effectiveScopes(app: ScopeRules, requested: string[]): string[] {
  if (requested.length === 0) throw new ApiError("invalid_scope", "scope is required");
  const kept = requested.filter((scope) => hasScope([...ALWAYS_ALLOWED, ...app.allowedScopes], scope));
  const dropped = requested.filter((scope) => !kept.includes(scope));
  if (dropped.length > 0) {
    const names = dropped.filter((scope) => WELL_FORMED.test(scope)).join(",");
    log().warn(
      `[oauth] scope_drift app_id=${app.id} client_id=${app.clientId} policy=${app.scopeDriftPolicy} dropped=${names} kept=${kept.join(",")}`,
    );
    if (app.scopeDriftPolicy === "block" || kept.length === 0) {
      const hint = dropped.some((scope) => scope.includes(",")) ? " (separate scopes with spaces, not commas)" : "";
      throw new ApiError("invalid_scope", `scope is not registered: ${dropped.join(" ")}${hint}`);
    }
  }
  const missing = app.requiredScopes.filter((scope) => !hasScope(kept, scope));
  if (missing.length > 0) throw new ApiError("invalid_scope", `required scope is missing: ${missing.join(" ")}`);
  return kept;
}
