import { SHARED_DIRECTORY } from "../accounts/directories";
import { appointBootstrapAdmin } from "../accounts/roles";
import { findUserByClaimedEmail, lockUser, parseEmail, parseName } from "../accounts/users";
import { audit } from "../events/audit";
import { turnMfaOff } from "../factors/enrolment";
import { tryPassword } from "../factors/lockout";
import { hashNewPassword, parseNewPassword, parsePassword } from "../factors/password";
import { announcingChanges } from "../oauth/claim-events";
import { DAY, isPast, now, secondsFromNow } from "../platform/clock";
import { config } from "../platform/config/config";
import { hashSecret, newId, newSecret } from "../platform/crypto/secrets";
import { db, type Transaction, transaction, type User } from "../platform/db/client";
import { normalizeEmail } from "../platform/email-address";
import { urlOn } from "../platform/http/hosts";
import type { Visit } from "../platform/http/visit";
import { composeLetter } from "../platform/mail/compose";
import { sendMail } from "../platform/mail/send-mail";
import { Problem } from "../platform/problem";
import { spendMailAllowance } from "./mail-limits";
import { requireSignUpOpen, type TypedAccount } from "./sign-up";

// The direct API makes the account first and proves its address later. Until then the address links and merges nothing.

const LINK_LIFETIME = DAY;

/** Where a verified address opens doors, whoever verifies it must also be who chose the password. */
async function linkNeedsPassword(directoryId: string, tx: Transaction = db()): Promise<boolean> {
  return (
    directoryId === SHARED_DIRECTORY || (await tx.app.count({ where: { directoryId, accessPolicy: "domains" } })) > 0
  );
}

/** A user has one link, so a new one ends the one before. */
async function mailLink(
  tx: Transaction,
  { id: userId, directoryId }: User,
  address: string,
  visit: Visit,
): Promise<void> {
  const token = newSecret();
  const update = { tokenHash: hashSecret(token), address, expiresAt: secondsFromNow(LINK_LIFETIME) };
  await tx.emailVerification.upsert({ where: { userId }, create: { userId, ...update }, update });
  const path = (await linkNeedsPassword(directoryId, tx)) ? "/email/confirm" : "/api/v1/auth/verify";
  await sendMail.add(
    tx,
    composeLetter("confirm", address, visit.locale, urlOn("api", path, { token, email: address })),
  );
}

export async function registerUnverified(
  { directoryId, role }: Pick<User, "directoryId" | "role">,
  typed: TypedAccount,
  visit: Visit,
): Promise<User> {
  requireSignUpOpen();
  const [name, address, password] = [parseName(typed.name), parseEmail(typed.email), parseNewPassword(typed.password)];
  // One click by its owner would make an admin of whoever had chosen the password.
  if (directoryId === SHARED_DIRECTORY && address === config().bootstrapAdminEmail)
    throw new Problem("email_taken", "email");
  await spendMailAllowance(visit.ip, `verify ${directoryId}`, address);
  const passwordHash = await hashNewPassword(password);
  return transaction(async (tx) => {
    const user = await tx.user.create({
      data: { id: newId("usr"), directoryId, role, name, passwordHash, createdAt: now() },
    });
    const data = { directoryId, address, userId: user.id, isPrimary: true, createdAt: now() };
    if ((await tx.email.createMany({ data, skipDuplicates: true })).count === 0)
      throw new Problem("email_taken", "email");
    await audit(tx, "user.created", { userId: user.id, details: { role } }, visit);
    await mailLink(tx, user, address, visit);
    return user;
  });
}

export async function resendVerification(
  directoryId: string,
  typedEmail: string | undefined,
  visit: Visit,
): Promise<void> {
  const address = parseEmail(typedEmail);
  await spendMailAllowance(visit.ip, `verify ${directoryId}`, address);
  const user = await findUserByClaimedEmail(directoryId, address);
  if (!user) return;
  if (await db().email.count({ where: { directoryId, address, verifiedAt: { not: null } } }))
    throw new Problem("already_verified");
  await transaction((tx) => mailLink(tx, user, address, visit));
}

/** What a link would verify, if it still works, and the hash of the password that its page asks for, if any. */
export async function findLink(token: string): Promise<{ address: string; passwordHash: string | null } | undefined> {
  const link = await db().emailVerification.findFirst({
    where: { tokenHash: hashSecret(token), expiresAt: { gt: now() } },
  });
  const user = link && (await db().user.findUnique({ where: { id: link.userId } }));
  if (!user) return undefined;
  return {
    address: link.address,
    passwordHash: (await linkNeedsPassword(user.directoryId)) ? user.passwordHash : null,
  };
}

export async function verifyOnPage(token: string, typed: TypedAccount, visit: Visit): Promise<void> {
  const passwordHash = (await findLink(token))?.passwordHash;
  if (
    passwordHash &&
    !(await tryPassword({ key: hashSecret(token), passwordHash }, parsePassword(typed.password), visit))
  )
    throw new Problem("confirm_password_differs", "password");
  await verifyByLink(token, typed.email ?? "", visit);
}

/**
 * For a reset through an address that was only claimed. The account is now its owner's, and every way in that the
 * earlier holder set up goes.
 */
export async function takeOverByAddress(tx: Transaction, user: User, address: string, visit: Visit): Promise<void> {
  const userId = user.id;
  const where = { userId, address };
  const email = await tx.email.findFirst({ where });
  if (email?.verifiedAt) return;
  if (!email || (await tx.email.count({ where: { userId, verifiedAt: { not: null } } })))
    throw new Problem("link_dead");
  await announcingChanges(tx, userId, () => tx.email.updateMany({ where, data: { verifiedAt: now() } }));
  const theirs = { where: { userId } };
  await tx.emailVerification.deleteMany(theirs);
  await tx.pendingEmail.deleteMany(theirs);
  await tx.providerIdentity.deleteMany(theirs);
  await tx.totpFactor.deleteMany(theirs);
  await tx.passkey.deleteMany(theirs);
  if (user.mfaEnabled) await turnMfaOff(tx, userId, visit);
  await audit(tx, "email.added", { userId, details: { email: address } }, visit);
}

export async function verifyByLink(token: string, typedEmail: string, visit: Visit): Promise<void> {
  const where = { tokenHash: hashSecret(token), address: normalizeEmail(typedEmail) ?? "" };
  const link = await db().emailVerification.findFirst({ where });
  if (!link) throw new Problem("link_dead");
  if (isPast(link.expiresAt)) throw new Problem("link_expired");
  const { userId, address } = link;
  await transaction(async (tx) => {
    await lockUser(tx, userId);
    const verify = (): Promise<{ count: number }> =>
      tx.email.updateMany({ where: { userId, address, verifiedAt: null }, data: { verifiedAt: now() } });
    // Someone else may have proven the address since, and have it now.
    const isGood =
      (await tx.emailVerification.deleteMany({ where })).count > 0 &&
      (await announcingChanges(tx, userId, verify)).count > 0;
    if (!isGood) throw new Problem("link_dead");
    await audit(tx, "email.added", { userId, details: { email: address } }, visit);
    await appointBootstrapAdmin(tx, visit);
  });
}
