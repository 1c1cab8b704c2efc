import { z } from "zod";

/** The provider under which a SecureKey `Username` is an identity. No provider's id can have a colon. */
export const PARENT_PROVIDER = "securekey:parent";

/** What a parent app said of its user. Without `roles` the stored ones apply, and without `rights` their permissions. */
export const vouchedSchema = z.object({
  roles: z.array(z.string()).optional(),
  /** For comparing: the roles without their case. */
  role_keys: z.array(z.string()).optional(),
  rights: z.array(z.string()).optional(),
  session_params: z.record(z.string(), z.string()),
  idle_seconds: z.int(),
});

export type Vouched = z.output<typeof vouchedSchema>;
