import type { Account } from "../accounts/users";
import { audit, type Source } from "../events/audit";
import type { App, AppStatus } from "../platform/db/client";
import { ApiError } from "../platform/http/api-error";
import type { Actor } from "../accounts/actor";
import { Problem } from "../platform/problem";
import { settingsOf } from "./app-columns";
import type { AppSettings } from "./app-settings";
import { changeApp } from "./managed-apps";
import { placesOf, remoteOrigins } from "./redirect-uris";

/**
 * Anyone may become a developer, so an app that can send people to another machine waits for an admin. An approval
 * covers the origins that the app had then: adding another needs a new one.
 */
export function statusFor(author: Account, settings: AppSettings, before?: App): AppStatus {
  const origins = remoteOrigins(placesOf(settings));
  if (before?.status === "suspended") return "suspended";
  if (origins.length === 0) return "approved";
  if (!author.emailVerified) throw new Problem("verify_to_publish");
  if (before?.status === "pending") return "pending";
  const approved = before ? remoteOrigins(placesOf(settingsOf(before))) : [];
  return author.role === "admin" || origins.every((origin) => approved.includes(origin)) ? "approved" : "pending";
}

/** Approving also lifts a suspension. With `seenOrigins`, an app that has gained another since is not approved. */
export function setAppStatus(
  admin: Actor,
  id: string,
  status: "approved" | "suspended",
  source: Source,
  seenOrigins?: string[],
): Promise<App> {
  return changeApp(admin, id, async (tx, app) => {
    const origins = remoteOrigins(placesOf(settingsOf(app)));
    const unseen = origins.find((origin) => seenOrigins && !seenOrigins.includes(origin));
    if (unseen) throw new ApiError("conflict", `the app now also sends people to ${unseen}; look at it again`);
    if (app.status === status) return app;
    await audit(tx, `app.${status}`, { appId: app.id }, source);
    return tx.app.update({ where: { id: app.id }, data: { status } });
  });
}
