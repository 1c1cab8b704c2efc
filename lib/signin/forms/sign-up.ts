import { completeSetup } from "../../lifecycle/first-admin";
import { completeSignUp, SIGN_UP_LINK_LIFETIME, startSignUp, type TypedAccount } from "../../lifecycle/sign-up";
import { keepRequestOpen } from "../../oauth/waiting-requests";
import { urlOn } from "../../platform/http/hosts";
import type { Params } from "../../platform/http/params";
import { admit } from "../admit";
import { flashTicket } from "../flash";
import { directoryFor } from "../journey";
import { byPassword } from "../password-proof";
import { CONSOLE_PATH } from "../return-path";
import { hostedForm } from "./hosted-form";

function typedAccount(form: Params): TypedAccount {
  return { email: form.get("email"), name: form.get("name"), password: form.get("password") };
}

export const signUpForm = hostedForm("/signup", async ({ form, journey, visit }) => {
  const email = await startSignUp(directoryFor(journey, "password"), typedAccount(form), journey.query, visit);
  if (journey.request) await keepRequestOpen(journey.request.id, SIGN_UP_LINK_LIFETIME);
  return urlOn("api", "/signup/sent", { ...journey.query, form: flashTicket.write({ email }) });
});

export const verifyEmailForm = hostedForm("/email/verify", async ({ form, journey, visit }) => {
  const user = await completeSignUp(form.require("token"), form.get("password"), visit);
  return admit(visit, journey, byPassword(user));
});

export const setupForm = hostedForm("/setup", async ({ form, journey, visit }) => {
  const user = await completeSetup(form.require("token"), typedAccount(form), visit);
  return admit(visit, { ...journey, query: { ...journey.query, return_to: CONSOLE_PATH } }, byPassword(user));
});
