import { parseEmail, parseName } from "../../accounts/users";
import { checkEmailCode } from "../../factors/email-code";
import { MINUTE } from "../../platform/clock";
import { transaction } from "../../platform/db/client";
import type { Handler } from "../../platform/http/endpoint";
import type { Params } from "../../platform/http/params";
import type { Visit } from "../../platform/http/visit";
import { Problem } from "../../platform/problem";
import { rateLimit } from "../../platform/rate-limit";
import { type AskedCode, codeTarget, codeTicket, mailCode, signInWithCode } from "../code-sign-in";
import { flashTicket } from "../flash";
import { directoryFor, type Journey } from "../journey";
import { arriveWithEmail } from "../upstream/arrive";
import { requireWaitingIdentity } from "../upstream/waiting-identity";
import { hostedForm } from "./hosted-form";

const guesses = rateLimit({ name: "emailed code", max: 30, perSeconds: MINUTE });

function permitCode({ intent }: Pick<AskedCode, "intent">, journey: Journey, visit: Visit): void {
  if (intent === "upstream") requireWaitingIdentity(visit, journey);
  else directoryFor(journey, "email_code");
}

function readAsked(form: Params, journey: Journey, visit: Visit): AskedCode {
  const asked = codeTicket.read(form.get("token"));
  if (!asked) throw new Problem("challenge_expired");
  permitCode(asked, journey, visit);
  return asked;
}

function askForm(page: string, intent: AskedCode["intent"]): Handler {
  return hostedForm(page, ({ form, journey, visit }) => {
    permitCode({ intent }, journey, visit);
    return mailCode(
      { name: parseName(form.get("name")), email: parseEmail(form.get("email")), intent },
      journey,
      visit,
    );
  });
}

export const askSignInCodeForm = askForm("/session/new", "sign_in");
export const askSignUpCodeForm = askForm("/signup", "sign_up");
export const askUpstreamCodeForm = askForm("/auth/email", "upstream");

export const resendCodeForm = hostedForm("/session/code", async ({ form, journey, visit }) => {
  return `${await mailCode(readAsked(form, journey, visit), journey, visit)}&form=${flashTicket.write({ resent: true })}`;
});

export const codeForm = hostedForm("/session/code", async ({ form, journey, visit }) => {
  await guesses.spend(visit.ip);
  const asked = readAsked(form, journey, visit);
  if (asked.intent !== "upstream") return signInWithCode(asked, form.get("code"), journey, visit);
  const person = requireWaitingIdentity(visit, journey);
  await transaction(await checkEmailCode(codeTarget(asked, journey, visit), form.get("code")));
  return arriveWithEmail(person, asked.email, journey, visit);
});
