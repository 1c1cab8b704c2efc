import { findAnySession, issueCookie, saveSession, type SignIn } from "../accounts/sessions";
import { recordAttempt, suspicionsOf } from "../accounts/sign-in-history";
import { lockUser } from "../accounts/users";
import { rulesOf } from "../apps/sign-in-rules";
import { isStillRemembered, rememberedSince } from "../factors/trusted-devices";
import { barOn, lockedProblem, restoreAccount } from "../lifecycle/deletion";
import { raiseAlerts } from "../lifecycle/sign-in-alerts";
import { now } from "../platform/clock";
import { type App, type Transaction, transaction, type User } from "../platform/db/client";
import { urlOn } from "../platform/http/hosts";
import type { Visit } from "../platform/http/visit";
import { Problem } from "../platform/problem";
import { appFor, challengeUrl, destinationOf, type Journey } from "./journey";
import { dropPendingCookie, parkSignIn, type Pending, spendPending } from "./pending-sign-in";
import { connectWaitingIdentity } from "./upstream/waiting-identity";

export interface Proven {
  /** The row that the proof was checked against. */
  user: User;
  /** The first is the one that the history names. */
  methods: string[];
  amr: string[];
  secondFactorAt?: Date | null;
  /** The person has asked for their deleted account back. */
  restores?: boolean;
  pending?: Pending;
}

export type Admission = { url: string } & (
  { kind: "signed_in" | "enrolment" } | { kind: "second_factor" | "restore"; token: string }
);

interface Arrival extends Proven {
  visit: Visit;
  journey: Journey;
  app?: App;
  previous?: SignIn;
}

/** A refusal is returned and not thrown, so that its record, and any lock, commit. */
async function decide(tx: Transaction, arrival: Arrival): Promise<Admission | Problem> {
  const { visit, journey, app, methods, amr, secondFactorAt = null } = arrival;
  const user = await lockUser(tx, arrival.user.id);
  // A reset that commits while the old password is being checked must still shut it out.
  if (user?.passwordHash !== arrival.user.passwordHash) throw new Problem("challenge_expired");
  if (arrival.pending) await spendPending(tx, arrival.pending);
  const attempt = { userId: user.id, app, method: methods[0] ?? "" };
  const bar = barOn(user);
  if (bar) {
    await recordAttempt(tx, { ...attempt, failure: bar.code }, visit);
    return bar;
  }

  const rules = rulesOf(app);
  const proof = { userId: user.id, methods, amr, secondFactorAt };
  const owesFactor = user.mfaEnabled && rules.secondFactor !== "off" && !secondFactorAt;
  const rememberedAt = owesFactor ? await rememberedSince(tx, user.id, visit) : null;
  if (owesFactor && !isStillRemembered(rememberedAt, rules.rememberDays)) {
    const token = await parkSignIn(tx, "second_factor", proof, visit);
    return { kind: "second_factor", token, url: challengeUrl({ ...journey.query, again: undefined }) };
  }
  if (user.deletedAt && !arrival.restores) {
    const token = await parkSignIn(tx, "restore", proof, visit);
    return { kind: "restore", token, url: urlOn("api", "/session/restore", journey.query) };
  }

  const deviceHash = visit.markBrowser();
  const suspicions = await suspicionsOf(tx, user, deviceHash, visit);
  const lockedUntil = await raiseAlerts(tx, user, suspicions, visit);
  const failure = lockedUntil ? lockedProblem(lockedUntil) : undefined;
  await recordAttempt(tx, { ...attempt, suspicions, deviceHash, failure: failure?.code }, visit);
  if (failure) return failure;

  if (user.deletedAt) await restoreAccount(tx, user.id, visit);
  const seenLocale = suspicions.length === 0 ? visit.locale : undefined;
  await tx.user.update({ where: { id: user.id }, data: { lastSignInAt: now(), seenLocale } });
  proof.methods = [...methods, ...(await connectWaitingIdentity(tx, user, visit))];
  const reach = rules.secondFactor === "required" && !user.mfaEnabled ? "enrolment" : "full";
  const session = await saveSession(tx, visit, arrival.previous, { ...proof, authTime: now(), rememberedAt, reach });
  await issueCookie(tx, visit, session, user.directoryId);
  dropPendingCookie(visit);
  return session.reach === "enrolment"
    ? { kind: "enrolment", url: urlOn("api", "/mfa-setup", journey.query) }
    : { kind: "signed_in", url: destinationOf(journey, user.directoryId) };
}

/**
 * The one door from a proof to a session, so that no method gets round a suspension, a lock, a second factor or
 * the question whether to restore. What an app asks for beyond that is left to `nextStep`, where the `url` leads.
 */
export async function admit(visit: Visit, journey: Journey, proven: Proven): Promise<Admission> {
  const [app, previous] = [await appFor(journey, proven.user), await findAnySession(visit, proven.user.directoryId)];
  const outcome = await transaction((tx) => decide(tx, { ...proven, visit, journey, app, previous }));
  if (outcome instanceof Problem) throw outcome;
  return outcome;
}

/** Runs the check of a factor, and puts a refusal into the history and the audit log. */
export async function recordingFailure<T>(
  attempt: { userId?: string; method: string; journey: Journey; visit: Visit },
  check: () => Promise<T>,
): Promise<T> {
  try {
    return await check();
  } catch (failure) {
    if (!(failure instanceof Problem)) throw failure;
    const { userId, method, journey, visit } = attempt;
    await transaction((tx) => recordAttempt(tx, { userId, method, app: journey.app, failure: failure.code }, visit));
    throw failure;
  }
}
