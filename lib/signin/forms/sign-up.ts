import { openSession } from "../../accounts/sessions";
import { completeSetup } from "../../lifecycle/first-admin";
import { completeSignUp, SIGN_UP_LINK_LIFETIME, startSignUp, type TypedAccount } from "../../lifecycle/sign-up";
import { keepRequestOpen } from "../../oauth/waiting-requests";
import { urlOn } from "../../platform/http/hosts";
import type { Params } from "../../platform/http/params";
import { flashTicket } from "../flash";
import { destinationOf, directoryOf } from "../journey";
import { CONSOLE_PATH } from "../return-path";
import { hostedForm } from "./hosted-form";

function typedAccount(form: Params): TypedAccount {
  return { email: form.get("email"), name: form.get("name"), password: form.get("password") };
}

export const signUpForm = hostedForm("/signup", async ({ form, journey, visit }) => {
  const email = await startSignUp(directoryOf(journey), typedAccount(form), journey.query, visit);
  if (journey.request) await keepRequestOpen(journey.request.id, SIGN_UP_LINK_LIFETIME);
  return urlOn("api", "/signup/sent", { ...journey.query, form: flashTicket.write({ email }) });
});

export const verifyEmailForm = hostedForm("/email/verify", async ({ form, journey, visit }) => {
  const user = await completeSignUp(form.require("token"), form.get("password"), visit);
  await openSession(visit, user, ["pwd"]);
  return destinationOf(journey, user.directoryId);
});

export const setupForm = hostedForm("/setup", async ({ form, visit }) => {
  await openSession(visit, await completeSetup(form.require("token"), typedAccount(form), visit), ["pwd"]);
  return urlOn("start", CONSOLE_PATH);
});
