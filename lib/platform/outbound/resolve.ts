import { lookup, Resolver } from "node:dns/promises";
import { errorCode } from "../operator-error";

const DNS = { timeout: 1500, tries: 2 };
const NO_QUICK_ANSWER = ["ETIMEOUT", "ESERVFAIL"];

/**
 * DNS is asked directly first. The system's lookup runs on two threads that cannot be interrupted, so a few names
 * with a dead name server would hold up everyone's. It is kept for what DNS says it does not know, as in /etc/hosts.
 */
export async function resolveName(hostname: string): Promise<string[]> {
  // RFC 6761 §6.3.
  if (/(^|\.)localhost\.?$/.test(hostname)) return ["127.0.0.1", "::1"];
  const resolver = new Resolver(DNS);
  const answers = await Promise.allSettled([resolver.resolve4(hostname), resolver.resolve6(hostname)]);
  const addresses = answers.flatMap((answer) => (answer.status === "fulfilled" ? answer.value : []));
  const isSlow = answers.some(
    (answer) => answer.status === "rejected" && NO_QUICK_ANSWER.includes(errorCode(answer.reason) ?? ""),
  );
  if (addresses.length > 0 || isSlow) return addresses;
  return (await lookup(hostname, { all: true })).map(({ address }) => address);
}
