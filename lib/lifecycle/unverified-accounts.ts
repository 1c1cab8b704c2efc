import { appointBootstrapAdmin } from "../accounts/roles";
import { findUserByClaimedEmail, lockUser, parseEmail, parseName } from "../accounts/users";
import { audit } from "../events/audit";
import { hashNewPassword, parseNewPassword } from "../factors/password";
import { announcingChanges } from "../oauth/claim-events";
import { DAY, isPast, now, secondsFromNow } from "../platform/clock";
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

/** A user has one link, so a new one ends the one before. */
async function mailLink(tx: Transaction, userId: string, address: string, { locale }: Visit): Promise<void> {
  const token = newSecret();
  const update = { tokenHash: hashSecret(token), address, expiresAt: secondsFromNow(LINK_LIFETIME) };
  await tx.emailVerification.upsert({ where: { userId }, create: { userId, ...update }, update });
  await sendMail.add(
    tx,
    composeLetter("confirm", address, locale, urlOn("api", "/api/v1/auth/verify", { token, email: address })),
  );
}

export async function registerUnverified(
  { directoryId, role }: Pick<User, "directoryId" | "role">,
  typed: TypedAccount,
  visit: Visit,
): Promise<User> {
  requireSignUpOpen();
  const [name, address, password] = [parseName(typed.name), parseEmail(typed.email), parseNewPassword(typed.password)];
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
    await mailLink(tx, user.id, address, visit);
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
  await transaction((tx) => mailLink(tx, user.id, address, visit));
}

/** The address that a link would verify, if the link still works. */
export async function addressOfLink(token: string): Promise<string | undefined> {
  return (await db().emailVerification.findFirst({ where: { tokenHash: hashSecret(token), expiresAt: { gt: now() } } }))
    ?.address;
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
