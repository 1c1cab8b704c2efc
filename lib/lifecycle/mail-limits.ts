import { isKnownDevice } from "../accounts/sign-in-history";
import { HOUR, MINUTE } from "../platform/clock";
import { hashSecret } from "../platform/crypto/secrets";
import type { Visit } from "../platform/http/visit";
import { rateLimit } from "../platform/rate-limit";

const bySender = rateLimit({ name: "mail from address", max: 30, perSeconds: 15 * MINUTE });
const byRecipient = rateLimit({ name: "mail to inbox", max: 5, perSeconds: HOUR, acrossAddresses: true });

/** Counts a request for a mail, whether or not the address has an account. */
export async function spendMailAllowance(ip: string, purpose: string, email: string): Promise<void> {
  await bySender.spend(ip);
  await byRecipient.spend(ip, `${purpose} ${hashSecret(email)}`);
}

/** A browser that the account has signed in from has its own allowance, which strangers cannot use up. */
export async function spendCodeAllowance(visit: Visit, directoryId: string, email: string): Promise<void> {
  const device = visit.markBrowser();
  const asker = (await isKnownDevice(directoryId, email, device)) ? device : "";
  await spendMailAllowance(visit.ip, `code ${asker}`, email);
}
