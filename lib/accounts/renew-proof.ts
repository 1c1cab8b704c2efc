import { now } from "../platform/clock";
import type { Transaction } from "../platform/db/client";
import { unique } from "../platform/text";
import type { Caller } from "./actor";

/** What answering a second factor adds to a sign-in. A passkey is also a way of signing in. */
export interface SecondFactor {
  amr: string[];
  methods: string[];
}

export const ONE_TIME_CODE: SecondFactor = { amr: ["otp", "mfa"], methods: [] };

/** Notes that the holder of a session or a key has just proved themselves again, with or without a second factor. */
export async function renewProof(
  tx: Transaction,
  { sessionId, key, methods }: Pick<Caller, "sessionId" | "key" | "methods">,
  factor?: SecondFactor,
): Promise<void> {
  const renewed = factor ? { secondFactorAt: now() } : { authTime: now() };
  if (!sessionId) {
    await tx.apiKey.updateMany({ where: { id: key?.id ?? "" }, data: renewed });
    return;
  }
  const { amr, reach } = await tx.session.findUniqueOrThrow({ where: { id: sessionId } });
  const raised = factor && {
    amr: unique([...amr, ...factor.amr]),
    methods: unique([...methods, ...factor.methods]),
    reach: reach === "enrolment" ? "full" : reach,
  };
  await tx.session.update({ where: { id: sessionId }, data: { ...renewed, ...raised } });
}
