import type { Caller } from "../accounts/actor";
import { endSessions } from "../accounts/sessions";
import { changeUser } from "../accounts/users";
import type { Source } from "../events/audit";
import { revokeGrants } from "../oauth/grant";
import { now } from "../platform/clock";
import { db, type Session, type Transaction } from "../platform/db/client";
import { ApiError } from "../platform/http/api-error";
import { endSignInsUnderWay } from "./end-access";

export function listSessions(userId: string): Promise<Session[]> {
  return db().session.findMany({
    where: { userId, endedAt: null, expiresAt: { gt: now() } },
    orderBy: { authTime: "desc" },
  });
}

/** A session is ended from afar when its device is lost or suspect, so the apps signed in through it lose their tokens. */
async function cutOff(tx: Transaction, which: Parameters<typeof endSessions>[1], source: Source): Promise<number> {
  const ended = await endSessions(tx, which, source);
  await revokeGrants(tx, { userId: which.userId, sid: { in: ended } }, "session_ended", source);
  return ended.length;
}

export async function endOwnSession(userId: string, id: string, source: Source): Promise<void> {
  const count = await changeUser(userId, (tx) => cutOff(tx, { userId, id }, source));
  if (count === 0) throw new ApiError("not_found", "you have no such session");
}

/** All sessions but the one named, and every remembered device. */
export async function endOtherSessions(
  tx: Transaction,
  userId: string,
  kept: string | undefined,
  source: Source,
): Promise<void> {
  await cutOff(tx, { userId, id: { not: kept ?? "" } }, source);
  await endSignInsUnderWay(tx, userId);
}

export function endAllSessions({ user, sessionId }: Caller, includeCurrent: boolean, source: Source): Promise<void> {
  return changeUser(user.id, (tx) => endOtherSessions(tx, user.id, includeCurrent ? undefined : sessionId, source));
}
