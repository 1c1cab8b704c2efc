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

/** All sessions but the caller's, and every remembered device. Other keys go on, but must step up before any sensitive change. */
export async function endOtherSessions(
  tx: Transaction,
  userId: string,
  kept: Pick<Caller, "sessionId" | "key">,
  source: Source,
): Promise<void> {
  await cutOff(tx, { userId, id: { not: kept.sessionId ?? "" } }, source);
  await endSignInsUnderWay(tx, userId);
  const [others, longAgo] = [{ userId, id: { not: kept.key?.id ?? "" } }, new Date(0)];
  await tx.apiKey.updateMany({ where: others, data: { authTime: longAgo } });
  await tx.apiKey.updateMany({
    where: { ...others, secondFactorAt: { not: null } },
    data: { secondFactorAt: longAgo },
  });
}

export function endAllSessions(caller: Caller, includeCurrent: boolean, source: Source): Promise<void> {
  const { user, key } = caller;
  return changeUser(user.id, (tx) => endOtherSessions(tx, user.id, includeCurrent ? { key } : caller, source));
}
