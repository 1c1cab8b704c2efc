import { audit, type Source } from "../events/audit";
import { DAY, now, secondsFromNow, secondsUntil } from "../platform/clock";
import { hashSecret, newId, newSecret } from "../platform/crypto/secrets";
import { db, type Session, type Transaction, transaction, type User } from "../platform/db/client";
import type { Visit } from "../platform/http/visit";
import { Problem } from "../platform/problem";
import { SHARED_DIRECTORY } from "./directories";
import { type Account, ACTIVE_USER, toAccount, WITH_PRIMARY_EMAIL } from "./users";

const SESSION_LIFETIME = 30 * DAY;

/** Who has proved to be whom, when and how. Its id is the `sid` claim. */
export interface SignIn {
  id: string;
  user: Account;
  authTime: Date;
  amr: string[];
}

/** A browser is signed in to each directory separately. */
function cookieName(directoryId: string): string {
  return directoryId === SHARED_DIRECTORY ? "session_id" : `session_id_${directoryId}`;
}

/** Browsers scope cookies by hostname, whatever the port. */
function cookieHost(visit: Visit): string {
  return new URL(visit.origin).hostname;
}

export async function findSession(visit: Visit, directoryId: string = SHARED_DIRECTORY): Promise<SignIn | undefined> {
  const token = visit.cookie(cookieName(directoryId));
  if (!token) return undefined;
  const session = await db().session.findFirst({
    where: {
      cookies: { some: { tokenHash: hashSecret(token), hostname: cookieHost(visit) } },
      endedAt: null,
      expiresAt: { gt: now() },
      user: { directoryId, ...ACTIVE_USER },
    },
    include: { user: { include: WITH_PRIMARY_EMAIL } },
  });
  return session
    ? { id: session.id, user: toAccount(session.user), authTime: session.authTime, amr: session.amr }
    : undefined;
}

/** Replaces the session's cookie for the visited host. Call the result once the transaction has committed. */
export async function issueCookie(
  tx: Transaction,
  visit: Visit,
  session: Session,
  directoryId: string,
): Promise<() => void> {
  const token = newSecret();
  const place = { sessionId: session.id, hostname: cookieHost(visit) };
  await tx.sessionCookie.deleteMany({ where: place });
  await tx.sessionCookie.create({ data: { tokenHash: hashSecret(token), ...place } });
  return () => visit.setCookie(cookieName(directoryId), token, secondsUntil(session.expiresAt));
}

export async function endSessions(
  tx: Transaction,
  which: { userId: string; id?: string },
  source: Source,
): Promise<void> {
  const ended = await tx.session.updateManyAndReturn({ where: { ...which, endedAt: null }, data: { endedAt: now() } });
  for (const { id, userId } of ended) await audit(tx, "session.ended", { userId, details: { sid: id } }, source);
}

/** Keeps the session from ending until the transaction does, or reports that it already has. */
export async function holdSession(tx: Transaction, id: string): Promise<boolean> {
  return (await tx.$executeRaw`SELECT FROM sessions WHERE id = ${id} AND ended_at IS NULL FOR SHARE`) > 0;
}

/**
 * Signs the browser in as `user`, the row that the proof was checked against. The same person signing in again
 * keeps their session, and so their `sid`; another person ends it.
 */
export async function openSession(visit: Visit, user: User, amr: string[]): Promise<void> {
  const previous = await findSession(visit, user.directoryId);
  const setCookie = await transaction(async (tx) => {
    // A reset or a disabling that commits while the password is being checked must still shut it out.
    const unchanged = await tx.$executeRaw`
      SELECT FROM users WHERE id = ${user.id} AND password_hash IS NOT DISTINCT FROM ${user.passwordHash}
        AND disabled_at IS NULL FOR SHARE`;
    if (unchanged === 0) throw new Problem("invalid_credentials", "password");

    const kept = previous?.user.id === user.id && (await holdSession(tx, previous.id)) ? previous : undefined;
    if (previous && !kept) await endSessions(tx, { userId: previous.user.id, id: previous.id }, visit);
    const { ip, userAgent } = visit;
    const proof = { authTime: now(), amr, ip, userAgent, expiresAt: secondsFromNow(SESSION_LIFETIME) };
    const session = kept
      ? await tx.session.update({ where: { id: kept.id }, data: proof })
      : await tx.session.create({ data: { id: newId("ses"), userId: user.id, createdAt: now(), ...proof } });
    await audit(tx, "session.opened", { userId: user.id, details: { sid: session.id, amr } }, visit);
    return issueCookie(tx, visit, session, user.directoryId);
  });
  setCookie();
}

/** Ends the session on every host that it has reached. */
export async function signOut(visit: Visit, { id, user }: SignIn): Promise<void> {
  await transaction((tx) => endSessions(tx, { userId: user.id, id }, visit));
  visit.setCookie(cookieName(user.directoryId), "", 0);
}
