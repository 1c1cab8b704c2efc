import { endSessions } from "../accounts/sessions";
import { lockUser } from "../accounts/users";
import { audit, OPERATOR } from "../events/audit";
import { addLifeEvent, eraseClaims } from "../events/user-events";
import { clearLockout } from "../factors/lockout";
import { clearCodeLockouts } from "../factors/second-factor-code";
import { DAY, secondsFromNow } from "../platform/clock";
import { db, type Transaction, transaction, type User } from "../platform/db/client";
import { RESTORE_WINDOW } from "./deletion";

const GUEST_IDLE_LIMIT = 30 * DAY;

async function erase(tx: Transaction, { id: userId, directoryId }: User): Promise<void> {
  const addresses = (await tx.email.findMany({ where: { userId } })).map(({ address }) => address);
  const byAddress = { directoryId, email: { in: addresses } };
  await tx.emailCode.deleteMany({ where: { OR: [byAddress, { holder: userId }] } });
  await tx.pendingSignup.deleteMany({ where: byAddress });
  await clearLockout(tx, userId);
  await clearCodeLockouts(tx, userId);
  await tx.app.updateMany({ where: { ownerId: userId }, data: { ownerId: null } });
  // The audit log keeps what happened and when, under an id that no longer leads to anyone.
  await tx.auditEvent.updateMany({ where: { userId }, data: { ip: null, userAgent: null, details: {} } });
  await tx.auditEvent.updateMany({ where: { actorId: userId }, data: { ip: null, userAgent: null } });
  await eraseClaims(tx, userId);
  await tx.user.delete({ where: { id: userId } });
  await audit(tx, "user.purged", { userId }, OPERATOR);
}

export async function eraseWithAbsorbed(tx: Transaction, user: User): Promise<void> {
  const absorbed = (await tx.identityLink.findMany({ where: { primaryUserId: user.id } })).map(
    ({ linkedUserId }) => linkedUserId,
  );
  for (const each of [...(await tx.user.findMany({ where: { id: { in: absorbed } } })), user]) await erase(tx, each);
}

/** Each is checked again under its lock. */
async function purge(findDue: (tx: Transaction, only: string | null) => Promise<{ id: string }[]>): Promise<void> {
  for (const { id: userId } of await findDue(db(), null)) {
    await transaction(async (tx) => {
      const user = await lockUser(tx, userId);
      if (!user || (await findDue(tx, userId)).length === 0) return;
      await endSessions(tx, { userId }, OPERATOR);
      await addLifeEvent(tx, userId, "user.grants_revoked", { reason: "user_purged" });
      await eraseWithAbsorbed(tx, user);
    });
  }
}

/** Erases the accounts that can no longer be restored. */
export function purgeDeletedUsers(): Promise<void> {
  const deletedAt = { lte: secondsFromNow(-RESTORE_WINDOW) };
  return purge((tx, only) => tx.user.findMany({ where: { id: only ?? undefined, deletedAt }, select: { id: true } }));
}

/** Use is read from what it leaves behind, so that no token call has to write to the user's row. */
export function purgeUnusedGuests(): Promise<void> {
  const since = secondsFromNow(-GUEST_IDLE_LIMIT);
  return purge(
    (tx, only) => tx.$queryRaw`
      SELECT id FROM users u
      WHERE anonymous AND merged_at IS NULL AND deleted_at IS NULL AND created_at < ${since} AND (${only}::text IS NULL OR id = ${only})
        AND NOT EXISTS (SELECT FROM api_keys WHERE user_id = u.id AND greatest(created_at, last_used_at) >= ${since})
        AND NOT EXISTS (SELECT FROM sessions WHERE user_id = u.id AND auth_time >= ${since})
        AND NOT EXISTS (
          SELECT FROM grants g WHERE user_id = u.id
            AND (created_at >= ${since} OR EXISTS (SELECT FROM refresh_tokens WHERE grant_id = g.id AND created_at >= ${since})))`,
  );
}
