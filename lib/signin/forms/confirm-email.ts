import { findSession } from "../../accounts/sessions";
import { resendVerification, verifyOnPage } from "../../lifecycle/unverified-accounts";
import { urlOn } from "../../platform/http/hosts";
import { Problem } from "../../platform/problem";
import { flashTicket } from "../flash";
import { hostedForm } from "./hosted-form";

export const confirmEmailForm = hostedForm("/email/confirm", async ({ form, journey, visit }) => {
  await verifyOnPage(form.require("token"), { email: form.require("email"), password: form.get("password") }, visit);
  return urlOn("api", "/email/confirm", { use: "done", lang: journey.query.lang });
});

export const askConfirmationForm = hostedForm("/session/refused", async ({ journey, visit }) => {
  const email = (await findSession(visit, journey.directoryId))?.user.email;
  if (!email) throw new Problem("challenge_expired");
  await resendVerification(journey.directoryId, email, visit);
  return urlOn("api", "/session/refused", { ...journey.query, form: flashTicket.write({ resent: true }) });
});
