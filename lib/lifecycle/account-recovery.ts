import { SHARED_DIRECTORY } from "../accounts/directories";
import { findUserByEmail, lockUser, parseEmail } from "../accounts/users";
import { checkEmailCode, type CodeTarget, issueEmailCode } from "../factors/email-code";
import { spendSecondFactorCode } from "../factors/second-factor-code";
import { transaction, type User } from "../platform/db/client";
import type { Visit } from "../platform/http/visit";
import { sendMail } from "../platform/mail/send-mail";
import { Problem } from "../platform/problem";
import { barOn, restoreAccount } from "./deletion";
import { spendMailAllowance } from "./mail-limits";

// Restoring a deleted account without a browser. Every address gets a code and only a deleted account is sent it,
// so neither call shows who has an account.

function codeTarget(typedEmail: string): CodeTarget {
  return { directoryId: SHARED_DIRECTORY, email: parseEmail(typedEmail), purpose: "restore", holder: "" };
}

export async function requestRecovery(typedEmail: string, visit: Visit): Promise<void> {
  const target = codeTarget(typedEmail);
  await spendMailAllowance(visit.ip, "restore", target.email);
  const user = await findUserByEmail(target.directoryId, target.email);
  await transaction(async (tx) => {
    const letter = await issueEmailCode(tx, target, visit.locale);
    if (user?.deletedAt) await sendMail.add(tx, letter);
  });
}

function requireRestorable(user: User | null): User {
  if (!user?.deletedAt) throw new Problem("code_expired", "code");
  const bar = barOn(user);
  if (bar) throw bar;
  return user;
}

/** Gives the id of the restored user. */
export async function consumeRecovery(
  typed: { email: string; code: string; mfaCode?: string },
  visit: Visit,
): Promise<string> {
  const target = codeTarget(typed.email);
  const spend = await checkEmailCode(target, typed.code);
  const { id, mfaEnabled } = requireRestorable(await findUserByEmail(target.directoryId, target.email));
  if (mfaEnabled && !typed.mfaCode) throw new Problem("mfa_code_required", "mfa_code");
  if (mfaEnabled) await spendSecondFactorCode(id, typed.mfaCode, visit, { field: "mfa_code" });
  await transaction(async (tx) => {
    requireRestorable(await lockUser(tx, id));
    await spend(tx);
    await restoreAccount(tx, id, visit);
  });
  return id;
}
