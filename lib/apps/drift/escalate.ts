import { addEvent } from "../../events/outbox";
import { now, secondsFromNow } from "../../platform/clock";
import { db, transaction } from "../../platform/db/client";
import { DRIFT_WINDOW, isOpen } from "./state";

/** Tells an app, once, of each scope that it was told about a week ago and has asked for within the last week. */
export async function escalateDrift(): Promise<void> {
  const due = await db().scopeDrift.findMany({
    where: {
      escalatedAt: null,
      dismissedAt: null,
      firstSeenAt: { lte: secondsFromNow(-DRIFT_WINDOW) },
      lastSeenAt: { gt: secondsFromNow(-DRIFT_WINDOW) },
      count: { gt: 1 },
    },
    include: { app: true },
  });
  for (const { app, ...drift } of due.filter((row) => isOpen(row.app, row))) {
    await transaction(async (tx) => {
      const where = { appId: app.id, scope: drift.scope, escalatedAt: null };
      if ((await tx.scopeDrift.updateMany({ where, data: { escalatedAt: now() } })).count === 0) return;
      await addEvent(tx, app.id, "scope.drift_unresolved", {
        scope_name: drift.scope,
        client_id: app.clientId,
        first_seen_at: drift.firstSeenAt.toISOString(),
        last_seen_at: drift.lastSeenAt.toISOString(),
        occurrence_count: Number(drift.count),
        allowed_scopes: app.allowedScopes,
        message:
          "After a week, the app is still asking for this scope. Add it to allowed_scopes, or stop asking for it.",
      });
    });
  }
}
