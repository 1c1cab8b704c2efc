import { HOUR, MINUTE } from "../platform/clock";
import { hashSecret } from "../platform/crypto/secrets";
import { rateLimit } from "../platform/rate-limit";

const bySender = rateLimit({ name: "mail from address", max: 30, perSeconds: 15 * MINUTE });
const byRecipient = rateLimit({ name: "mail to inbox", max: 5, perSeconds: HOUR, acrossAddresses: true });

/** Counts a request for a mail, whether or not the address has an account. */
export async function spendMailAllowance(ip: string, purpose: "sign-up" | "reset", email: string): Promise<void> {
  await bySender.spend(ip);
  await byRecipient.spend(ip, `${purpose} ${hashSecret(email)}`);
}
