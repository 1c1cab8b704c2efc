import { isIP } from "node:net";
import ipaddr from "ipaddr.js";
import { type Cidr, inRanges } from "../addresses";

export type OutboundReason = "ssrf_blocked" | "unreachable" | "timeout" | "reply_too_large";

export class OutboundError extends Error {
  override name = "OutboundError";

  constructor(
    readonly reason: OutboundReason,
    message: string,
  ) {
    super(message);
  }
}

export interface OutboundRules {
  allowLoopback: boolean;
  /** Private ranges that the operator has named. */
  allowedRanges: readonly Cidr[];
}

export type Resolver = (hostname: string) => Promise<string[]>;

const GLOBAL_UNICAST = ipaddr.parseCIDR("2000::/3");

/** The ranges that wrap an IPv4 address (NAT64, 6to4, Teredo) have names of their own, and so are not "unicast". */
function rangeOf(text: string): string {
  if (!isIP(text) || !ipaddr.isValid(text)) return "invalid";
  const address = ipaddr.process(text);
  const range = address.range();
  return range === "unicast" && address.kind() === "ipv6" && !address.match(GLOBAL_UNICAST) ? "reserved" : range;
}

/** The addresses that a request to `url` may connect to. One address that is not allowed refuses the whole name. */
export async function checkedAddresses(url: URL, resolve: Resolver, rules: OutboundRules): Promise<string[]> {
  const blocked = (why: string): OutboundError => new OutboundError("ssrf_blocked", why);
  if (url.username || url.password) throw blocked("the URL has credentials in it");
  const isPlainAllowed = url.protocol === "http:" && rules.allowLoopback;
  if (url.protocol !== "https:" && !isPlainAllowed) throw blocked("the URL is not https");

  // URL has already turned decimal, octal and hex spellings into the dotted one.
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const addresses = isIP(host) ? [host] : await resolve(host).catch((): string[] => []);
  if (addresses.length === 0 && url.protocol !== "https:") throw blocked("the URL is not https");
  if (addresses.length === 0) throw new OutboundError("unreachable", `${host} does not resolve`);
  for (const address of addresses) {
    const range = rangeOf(address);
    if (range === "loopback" && rules.allowLoopback) continue;
    if (range === "loopback") throw blocked(`${host} is this machine, which only local mode allows`);
    if (range !== "unicast" && !inRanges(address, rules.allowedRanges)) {
      throw blocked(`${host} is not a public address, and LOGI_OUTBOUND_ALLOW does not name it`);
    }
    if (url.protocol !== "https:") throw blocked("the URL is not https");
  }
  return addresses;
}
