import { findGuestId } from "../../accounts/sessions";
import { rulesOf } from "../../apps/sign-in-rules";
import { createGuest } from "../../lifecycle/guests";
import { db, transaction } from "../../platform/db/client";
import { Problem } from "../../platform/problem";
import { admit } from "../admit";
import { requireRequest } from "../journey";
import { hostedForm } from "./hosted-form";

/** A browser that is a guest already stays that guest, or it would lose what the first one did. */
export const guestForm = hostedForm("/session/new", async ({ journey, visit }) => {
  const { app } = requireRequest(journey);
  if (!rulesOf(app).allowsGuests) throw new Problem("method_not_allowed");
  const id = await findGuestId(visit, app.directoryId);
  const user =
    (id && (await db().user.findUnique({ where: { id } }))) ||
    (await transaction((tx) => createGuest(tx, app.directoryId, visit)));
  return admit(visit, journey, { user, methods: ["guest"], amr: ["guest"] });
});
