import { audit, type Source } from "../events/audit";
import { now } from "../platform/clock";
import { newId } from "../platform/crypto/secrets";
import { db, type Email, isUniqueViolation, type Transaction, type User, type UserRole } from "../platform/db/client";
import { normalizeEmail } from "../platform/email-address";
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
}

export const ACTIVE_USER = { disabledAt: null, deletedAt: null };
export const WITH_PRIMARY_EMAIL = { emails: { where: { isPrimary: true } } };

export function toAccount({ id, directoryId, role, name, emails: [email] }: User & { emails: Email[] }): Account {
  return { id, directoryId, role, name, email: email?.address ?? null, emailVerified: Boolean(email?.verifiedAt) };
}

export function isActive(user: User): boolean {
  return !user.disabledAt && !user.deletedAt;
}

export function parseEmail(typed: string | undefined): string {
  const email = normalizeEmail(typed ?? "");
  if (!email) throw new Problem("email_invalid", "email");
  return email;
}

export function parseName(typed: string | undefined): string | null {
  const name = cleanName(typed ?? "");
  if ([...name].length > MAX_NAME_LENGTH) throw new Problem("name_too_long", "name");
  return name || null;
}

/** Takes a normalised address. An unverified one belongs to nobody yet, so it finds nobody. */
export function findUserByEmail(directoryId: string, address: string): Promise<User | null> {
  return db().user.findFirst({ where: { emails: { some: { directoryId, address, verifiedAt: { not: null } } } } });
}

interface NewUser {
  directoryId: string;
  /** Normalised, and proven or vouched for by the operator. */
  email: string;
  passwordHash: string;
  name?: string | null;
  role?: UserRole;
}

export async function createUser(tx: Transaction, { email, ...fields }: NewUser, source: Source): Promise<User> {
  const createdAt = now();
  const { id, directoryId, role } = await tx.user.create({ data: { id: newId("usr"), ...fields, createdAt } });
  try {
    await tx.email.create({
      data: { directoryId, address: email, userId: id, isPrimary: true, verifiedAt: createdAt, createdAt },
    });
  } catch (error) {
    throw isUniqueViolation(error) ? new Problem("email_taken", "email") : error;
  }
  await tx.pendingSignup.updateMany({ where: { directoryId, email, usedAt: null }, data: { usedAt: createdAt } });
  await audit(tx, "user.created", { userId: id, details: { role } }, source);
  await appointBootstrapAdmin(tx, source);
  return tx.user.findUniqueOrThrow({ where: { id } });
}
