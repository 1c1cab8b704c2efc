import { SESSION_LIFETIME } from "../accounts/sessions";
import { claimAddress, createUser, isActive, lockUser, type NewUser } from "../accounts/users";
import { appointBootstrapAdmin } from "../accounts/roles";
import { audit, type Source } from "../events/audit";
import { announcingChanges } from "../oauth/claim-events";
import { MINUTE, now, secondsFromNow } from "../platform/clock";
import { config } from "../platform/config/config";
import { newId } from "../platform/crypto/secrets";
import type { Transaction, User } from "../platform/db/client";
import type { Visit } from "../platform/http/visit";
import { Problem } from "../platform/problem";
import { rateLimit } from "../platform/rate-limit";

const newGuests = rateLimit({ name: "new guest", max: 120, perSeconds: 10 * MINUTE });

export async function createGuest(tx: Transaction, directoryId: string, visit: Visit): Promise<User> {
  if (!config().signupOpen) throw new Problem("signup_closed");
  await newGuests.spend(visit.ip);
  const guest = await tx.user.create({ data: { id: newId("usr"), directoryId, anonymous: true, createdAt: now() } });
  await audit(tx, "user.created", { userId: guest.id, details: { role: guest.role, anonymous: true } }, visit);
  return guest;
}

interface Promotion extends Partial<Pick<NewUser, "passwordHash" | "name" | "picture">> {
  /** As in an app's `auth_methods`. */
  method: string;
  /** An address that has been proven. */
  email?: string;
  /** No account is added, so sign-up may be closed. */
  isMerge?: boolean;
}

/** The locked guest becomes an account, with the same id, and so the same `sub` in every app. */
export async function promoteGuest(tx: Transaction, guest: User, promotion: Promotion, source: Source): Promise<User> {
  const [{ id: userId }, { method, email, passwordHash }] = [guest, promotion];
  if (!config().signupOpen && !promotion.isMerge) throw new Problem("signup_closed");
  const profile = { name: promotion.name ?? guest.name, picture: guest.picture ?? promotion.picture };
  await announcingChanges(tx, userId, async () => {
    await tx.user.update({
      where: { id: userId },
      data: { anonymous: false, previouslyAnonymous: true, passwordHash, ...profile },
    });
    if (email) await claimAddress(tx, guest, email, true);
  });
  // What the guest held now stands for the account, as if it had just signed in this way.
  const proof = { methods: { push: method }, authTime: now() };
  await tx.session.updateMany({ where: { userId, endedAt: null }, data: proof });
  const expiresAt = secondsFromNow(SESSION_LIFETIME);
  await tx.session.updateMany({ where: { userId, expiresAt: { gt: expiresAt } }, data: { expiresAt } });
  await tx.apiKey.updateMany({ where: { userId, revokedAt: null }, data: proof });
  await audit(tx, "user.promoted", { userId, details: { method } }, source);
  await appointBootstrapAdmin(tx, source);
  return tx.user.findUniqueOrThrow({ where: { id: userId } });
}

/** Every hosted way of signing up: a guest who does it stays who they are. */
export async function signUpOrPromote(
  tx: Transaction,
  guestId: string | null | undefined,
  { method, ...wanted }: NewUser & { method: string },
  source: Source,
): Promise<User> {
  const guest = guestId ? await lockUser(tx, guestId) : null;
  const isGuest = guest?.anonymous && isActive(guest) && guest.directoryId === wanted.directoryId;
  return isGuest ? promoteGuest(tx, guest, { method, ...wanted }, source) : createUser(tx, wanted, source);
}
