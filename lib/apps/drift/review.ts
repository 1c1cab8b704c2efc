import type { Actor } from "../../accounts/actor";
import { audit, type Source } from "../../events/audit";
import { now } from "../../platform/clock";
import { type App, db, type ScopeDrift } from "../../platform/db/client";
import { ApiError } from "../../platform/http/api-error";
import { parseFields } from "../../platform/http/fields";
import { changedSettings } from "../app-settings";
import { changeApp } from "../managed-apps";
import { updateApp } from "../update";

export function listDrift(appIds: string[]): Promise<ScopeDrift[]> {
  return db().scopeDrift.findMany({
    where: { appId: { in: appIds } },
    orderBy: [{ lastSeenAt: "desc" }, { scope: "asc" }],
  });
}

export function allowScopes(actor: Actor, id: string, scopes: string[], source: Source): Promise<App> {
  return updateApp(
    actor,
    id,
    ({ allowed_scopes }) => parseFields(changedSettings, { allowed_scopes: [...allowed_scopes, ...scopes] }),
    source,
  );
}

/** The scope is still counted and still not granted, but raises no badge, header or escalation. */
export function dismissDrift(actor: Actor, id: string, scope: string, source: Source): Promise<App> {
  return changeApp(actor, id, async (tx, app) => {
    const { count } = await tx.scopeDrift.updateMany({ where: { appId: app.id, scope }, data: { dismissedAt: now() } });
    if (count === 0) throw new ApiError("not_found", "no drift is recorded for this scope");
    await audit(tx, "app.drift_dismissed", { appId: app.id, details: { scope } }, source);
    return app;
  });
}
