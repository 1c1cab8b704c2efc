import { lockUser } from "../accounts/users";
import { audit, OPERATOR } from "../events/audit";
import { addUserEvent, eraseClaims } from "../events/user-events";
import { clearLockout } from "../factors/lockout";
import { clearCodeLockouts } from "../factors/second-factor-code";
import { secondsFromNow } from "../platform/clock";
import { db, type Transaction, transaction } from "../platform/db/client";
import { RESTORE_WINDOW } from "./deletion";

async function purgeUser(tx: Transaction, userId: string, deletedBefore: Date): Promise<void> {
  const user = await lockUser(tx, userId);
  if (!user?.deletedAt || user.deletedAt > deletedBefore) return;
  const addresses = (await tx.email.findMany({ where: { userId } })).map(({ address }) => address);
  const byAddress = { directoryId: user.directoryId, email: { in: addresses } };
  await tx.emailCode.deleteMany({ where: { OR: [byAddress, { holder: userId }] } });
  await tx.pendingSignup.deleteMany({ where: byAddress });
  await clearLockout(tx, userId);
  await clearCodeLockouts(tx, userId);
  await tx.app.updateMany({ where: { ownerId: userId }, data: { ownerId: null } });
  // The audit log keeps what happened and when, under an id that no longer leads to anyone.
  await tx.auditEvent.updateMany({ where: { userId }, data: { ip: null, userAgent: null, details: {} } });
  await tx.auditEvent.updateMany({ where: { actorId: userId }, data: { ip: null, userAgent: null } });
  await eraseClaims(tx, userId);
  await addUserEvent(tx, { userId }, "user.grants_revoked", { reason: "user_purged" });
  await tx.user.delete({ where: { id: userId } });
  await audit(tx, "user.purged", { userId }, OPERATOR);
}

/** Erases the accounts that can no longer be restored. Every row that refers to one goes with it. */
export async function purgeDeletedUsers(): Promise<void> {
  const deletedBefore = secondsFromNow(-RESTORE_WINDOW);
  const due = await db().user.findMany({ where: { deletedAt: { lte: deletedBefore } }, select: { id: true } });
  for (const { id } of due) await transaction((tx) => purgeUser(tx, id, deletedBefore));
}
