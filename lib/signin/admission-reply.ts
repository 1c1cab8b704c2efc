import { z } from "zod";
import type { Admission } from "./admit";

export const admissionWire = z.object({
  redirect_to: z.string().describe("Where a browser goes next."),
  mfa_required: z.literal(true).optional(),
  mfa_token: z.string().optional(),
  mfa_setup_required: z.literal(true).optional(),
  membership_pending: z.literal(true).optional(),
  restore_required: z.literal(true).optional(),
});

export type AdmissionWire = z.output<typeof admissionWire>;

export function admissionToWire(admission: Admission): AdmissionWire {
  return {
    redirect_to: admission.url,
    ...(admission.kind === "second_factor" && { mfa_required: true, mfa_token: admission.token }),
    ...(admission.kind === "enrolment" && { mfa_setup_required: true }),
    ...(admission.kind === "pending" && { membership_pending: true }),
    ...(admission.kind === "restore" && { restore_required: true }),
  };
}
