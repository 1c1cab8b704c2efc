import { requestPasswordReset, RESET_LINK_LIFETIME, resetPassword } from "../../lifecycle/password-reset";
import { keepRequestOpen } from "../../oauth/waiting-requests";
import { urlOn } from "../../platform/http/hosts";
import { Problem } from "../../platform/problem";
import { admit } from "../admit";
import { flashTicket } from "../flash";
import { directoryFor } from "../journey";
import { byPassword } from "../password-proof";
import { hostedForm } from "./hosted-form";

export const forgotPasswordForm = hostedForm("/password/forgot", async ({ form, journey, visit }) => {
  const email = await requestPasswordReset(directoryFor(journey, "password"), form.get("email"), journey.query, visit);
  if (journey.request) await keepRequestOpen(journey.request.id, RESET_LINK_LIFETIME);
  return urlOn("api", "/password/sent", { ...journey.query, form: flashTicket.write({ email }) });
});

export const resetPasswordForm = hostedForm("/password/reset", async ({ form, journey, visit }) => {
  const user = await resetPassword(form.require("token"), form.get("password"), visit);
  return admit(visit, journey, byPassword(user)).catch((failure: unknown) => {
    const isLocked = failure instanceof Problem && failure.code === "account_locked";
    throw isLocked ? new Problem("reset_but_locked", undefined, failure.values) : failure;
  });
});
