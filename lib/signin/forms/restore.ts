import { db } from "../../platform/db/client";
import { urlOn } from "../../platform/http/hosts";
import { Problem } from "../../platform/problem";
import { admit } from "../admit";
import { dropPendingCookie, findPending, spendPending } from "../pending-sign-in";
import { hostedForm } from "./hosted-form";

export const restoreForm = hostedForm("/session/restore", async ({ form, journey, visit }) => {
  const pending = await findPending(visit, "restore");
  if (!pending) throw new Problem("challenge_expired");
  if (form.get("decision") === "restore") return admit(visit, journey, { ...pending, pending, restores: true });
  await spendPending(db(), pending);
  dropPendingCookie(visit);
  return urlOn("api", "/session/new", journey.query);
});
