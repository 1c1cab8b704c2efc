import { audit, type Source } from "../events/audit";
import { now } from "../platform/clock";
import { newId } from "../platform/crypto/secrets";
import { db, Prisma, type Email, type Transaction, transaction, type User, type UserRole } from "../platform/db/client";
import { planned } from "../platform/db/writes";
import { lookup } from "../platform/db/batched";
import { columnsOf } from "../platform/db/prepared";
import { normalizeEmail } from "../platform/email-address";
import { ApiError } from "../platform/http/api-error";
import { Problem } from "../platform/problem";
import { cleanName } from "../platform/text";
import { appointBootstrapAdmin } from "./roles";

const MAX_NAME_LENGTH = 100;

/** A user as pages and handlers see them: without credentials. */
export interface Account {
  id: string;
  directoryId: string;
  role: UserRole;
  name: string | null;
  email: string | null;
  emailVerified: boolean;
  mfaEnabled: boolean;
  anonymous: boolean;
  /** The language that the person chose, if any. */
  locale: string | null;
}

export const ACTIVE_USER = { disabledAt: null, deletedAt: null, mergedAt: null };
export const WITH_PRIMARY_EMAIL = { emails: { where: { isPrimary: true } } };

export function toAccount(user: User & { emails: Email[] }): Account {
  const [{ id, directoryId, role, name, mfaEnabled, anonymous, locale }, [email]] = [user, user.emails];
  const primary = { email: email?.address ?? null, emailVerified: Boolean(email?.verifiedAt) };
  return { id, directoryId, role, name, mfaEnabled, anonymous, locale, ...primary };
}

export function isActive(user: User): boolean {
  return !user.disabledAt && !user.deletedAt && !user.mergedAt;
}

/** Until when a suspicious sign-in keeps all others out, if it still does. */
export function lockEnd({ lockedUntil }: User): Date | null {
  return lockedUntil && lockedUntil > now() ? lockedUntil : null;
}

export function parseEmail(typed: string | undefined): string {
  const email = normalizeEmail(typed ?? "");
  if (!email) throw new Problem("email_invalid", "email");
  return email;
}

export function parseName(typed: string | undefined, field = "name"): string | null {
  const name = cleanName(typed ?? "");
  if ([...name].length > MAX_NAME_LENGTH) throw new Problem("name_too_long", field);
  return name || null;
}

/** Takes a normalised address. An unverified one belongs to nobody yet, so it finds nobody. */
export function findUserByEmail(directoryId: string, address: string): Promise<User | null> {
  return db().user.findFirst({ where: { emails: { some: { directoryId, address, verifiedAt: { not: null } } } } });
}

const USERS = `SELECT ${columnsOf("u", Prisma.UserScalarFieldEnum)} FROM users u`;
const byClaimedEmail = lookup<User>(
  "user of an address",
  `${USERS} JOIN emails e ON e.user_id = u.id WHERE e.directory_id = $1 AND e.address = $2`,
);

/** For a password, which proves the account whether or not its holder has proven the address. */
export async function findUserByClaimedEmail(directoryId: string, address: string): Promise<User | null> {
  return (await byClaimedEmail(directoryId, address)) ?? null;
}

/** Keeps a merge, a deletion or a suspension off until the transaction ends, or reports that one has come first. */
export async function holdUser(tx: Transaction, id: string): Promise<boolean> {
  const held = await tx.$executeRaw`
    SELECT FROM users WHERE id = ${id} AND disabled_at IS NULL AND deleted_at IS NULL AND merged_at IS NULL FOR SHARE`;
  return held > 0;
}

/** Changes to one account's credentials take turns, so that two of them cannot each remove "the other" way in. */
export async function lockUser(tx: Transaction, id: string): Promise<User | null> {
  const [user] = await tx.$queryRaw<User[]>(
    planned(Prisma.sql`${Prisma.raw(USERS)} WHERE id = ${id} FOR NO KEY UPDATE`),
  );
  return user ?? null;
}

/** A change that a person makes to their own account. */
export function changeUser<T>(id: string, change: (tx: Transaction, user: User) => Promise<T>): Promise<T> {
  return transaction(async (tx) => {
    const user = await lockUser(tx, id);
    if (!user || !isActive(user)) throw new ApiError("unauthenticated", "the account is disabled, deleted or merged");
    return change(tx, user);
  });
}

/** Gives a proven address to a user. Someone who only claimed it loses it. */
export async function claimAddress(
  tx: Transaction,
  { id: userId, directoryId }: User,
  address: string,
  isPrimary: boolean,
): Promise<void> {
  await tx.email.deleteMany({ where: { directoryId, address, verifiedAt: null } });
  const data = { directoryId, address, userId, isPrimary, verifiedAt: now(), createdAt: now() };
  if ((await tx.email.createMany({ data, skipDuplicates: true })).count === 0)
    throw new Problem("email_taken", "email");
  await tx.pendingSignup.updateMany({ where: { directoryId, email: address, usedAt: null }, data: { usedAt: now() } });
}

export interface NewUser {
  directoryId: string;
  /** Normalised, and proven or vouched for by the operator. */
  email: string;
  passwordHash?: string;
  name?: string | null;
  picture?: string | null;
  role?: UserRole;
}

export async function createUser(tx: Transaction, { email, ...fields }: NewUser, source: Source): Promise<User> {
  const user = await tx.user.create({ data: { id: newId("usr"), ...fields, createdAt: now() } });
  await claimAddress(tx, user, email, true);
  await audit(tx, "user.created", { userId: user.id, details: { role: user.role } }, source);
  await appointBootstrapAdmin(tx, source);
  return tx.user.findUniqueOrThrow({ where: { id: user.id } });
}
