import { findSession } from "../../accounts/sessions";
import { resendVerification, verifyByLink } from "../../lifecycle/unverified-accounts";
import { urlOn } from "../../platform/http/hosts";
import { Problem } from "../../platform/problem";
import { flashTicket } from "../flash";
import { hostedForm } from "./hosted-form";

export const confirmEmailForm = hostedForm("/email/confirm", async ({ form, journey, visit }) => {
  await verifyByLink(form.require("token"), form.require("email"), visit);
  return urlOn("api", "/email/confirm", { use: "done", lang: journey.query.lang });
});

export const askConfirmationForm = hostedForm("/session/refused", async ({ journey, visit }) => {
  const email = (await findSession(visit, journey.directoryId))?.user.email;
  if (!email) throw new Problem("challenge_expired");
  await resendVerification(journey.directoryId, email, visit);
  return urlOn("api", "/session/refused", { ...journey.query, form: flashTicket.write({ resent: true }) });
});
