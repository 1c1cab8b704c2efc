import { admit } from "../admit";
import { provePassword } from "../password-proof";
import { hostedForm } from "./hosted-form";

export const signInForm = hostedForm("/session/new", async ({ form, journey, visit }) =>
  admit(
    visit,
    journey,
    await provePassword(journey, { email: form.get("email"), password: form.get("password") }, visit),
  ),
);
