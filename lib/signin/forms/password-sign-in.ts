import { openSession } from "../../accounts/sessions";
import { findUserByEmail, isActive, parseEmail } from "../../accounts/users";
import { tryPassword } from "../../factors/lockout";
import { parsePassword } from "../../factors/password";
import { awaitsVerification } from "../../lifecycle/sign-up";
import { MINUTE } from "../../platform/clock";
import { hashSecret } from "../../platform/crypto/secrets";
import type { User } from "../../platform/db/client";
import type { Visit } from "../../platform/http/visit";
import { Problem } from "../../platform/problem";
import { rateLimit } from "../../platform/rate-limit";
import { destinationOf, directoryOf } from "../journey";
import { hostedForm } from "./hosted-form";

const failures = rateLimit({ name: "failed sign-in", max: 10, perSeconds: 3 * MINUTE });
/** Bounds the hashing that one address can cause, right or wrong. */
const attempts = rateLimit({ name: "sign-in", max: 120, perSeconds: MINUTE });

async function proveUser(directoryId: string, email: string, password: string, visit: Visit): Promise<User> {
  const user = await findUserByEmail(directoryId, email);
  const key = user?.id ?? hashSecret(`${directoryId} ${email}`);
  const matches = await tryPassword({ key, userId: user?.id, passwordHash: user?.passwordHash }, password, visit);
  if (user && matches) return user;
  throw (await awaitsVerification(directoryId, email, password, visit))
    ? new Problem("verify_first")
    : new Problem("invalid_credentials", "password");
}

export const signInForm = hostedForm("/session/new", async ({ form, journey, visit }) => {
  const directoryId = directoryOf(journey);
  const [email, password] = [parseEmail(form.get("email")), parsePassword(form.get("password"))];
  await failures.check(visit.ip);
  await attempts.spend(visit.ip);
  const user = await proveUser(directoryId, email, password, visit).catch(async (failure: unknown) => {
    if (failure instanceof Problem) await failures.spend(visit.ip);
    throw failure;
  });
  // Guesses sent all at once pass the first check together; a right one must not stand out among them.
  await failures.check(visit.ip);
  if (!isActive(user)) throw new Problem("account_disabled");
  await openSession(visit, user, ["pwd"]);
  return destinationOf(journey, directoryId);
});
