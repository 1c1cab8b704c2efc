import { audit, type Source } from "../events/audit";
import { isPast, MINUTE, now, secondsFromNow, secondsUntil } from "../platform/clock";
import { takeTurn, type Transaction, transaction } from "../platform/db/client";
import { Problem } from "../platform/problem";
import { passwordMatches } from "./password";

const MAX_FAILURES = 10;
const FAILURE_WINDOW = 15 * MINUTE;
const LOCK_DURATION = 30 * MINUTE;

/** What a password is tried against. An address without an account has a key too, and locks just the same. */
export interface PasswordTarget {
  key: string;
  passwordHash?: string | null;
  userId?: string;
}

export async function clearLockout(tx: Transaction, key: string): Promise<void> {
  await tx.passwordLockout.deleteMany({ where: { accountKey: key } });
}

async function countFailure(
  tx: Transaction,
  { key, userId }: PasswordTarget,
  earlier: Date[],
  source: Source,
): Promise<Date | null> {
  const failedAt = [...earlier.filter((moment) => moment > secondsFromNow(-FAILURE_WINDOW)), now()];
  const lockedUntil = failedAt.length >= MAX_FAILURES ? secondsFromNow(LOCK_DURATION) : null;
  const state = { failedAt, lockedUntil, expiresAt: lockedUntil ?? secondsFromNow(FAILURE_WINDOW) };
  await tx.passwordLockout.upsert({ where: { accountKey: key }, create: { accountKey: key, ...state }, update: state });
  await audit(tx, lockedUntil ? "password.locked" : "password.failed", { userId }, source);
  return lockedUntil;
}

/**
 * Checks a password and counts the attempt. The lock is read after the slow hash, in turn with other attempts,
 * so guesses sent all at once get no more answers than guesses sent one by one.
 */
export async function tryPassword(target: PasswordTarget, password: string, source: Source): Promise<boolean> {
  const matches = await passwordMatches(target.passwordHash, password);
  const lockedUntil = await transaction(async (tx) => {
    await takeTurn(tx, `lockout ${target.key}`);
    const state = await tx.passwordLockout.findUnique({ where: { accountKey: target.key } });
    if (state?.lockedUntil && !isPast(state.lockedUntil)) return state.lockedUntil;
    if (!matches) return countFailure(tx, target, state?.failedAt ?? [], source);
    if (state) await clearLockout(tx, target.key);
    return null;
  });
  if (lockedUntil) throw new Problem("locked", undefined, Math.ceil(secondsUntil(lockedUntil) / MINUTE));
  return matches;
}
