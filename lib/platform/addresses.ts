import { isIP } from "node:net";
import ipaddr from "ipaddr.js";

export type Cidr = [ipaddr.IPv4 | ipaddr.IPv6, number];

/** Reads a range, or a single address as a range of one. */
export function parseCidr(text: string): Cidr | undefined {
  const [address = "", bits] = text.split("/");
  if (!isIP(address)) return undefined;
  const cidr = bits === undefined ? `${address}/${isIP(address) === 4 ? 32 : 128}` : text;
  return ipaddr.isValidCIDR(cidr) ? ipaddr.parseCIDR(cidr) : undefined;
}

/** The usual spelling of an address, with IPv4 unwrapped from IPv6. */
export function canonicalAddress(text: string): string | undefined {
  if (isIP(text) === 4) return text;
  return isIP(text) && ipaddr.isValid(text) ? ipaddr.process(text).toString() : undefined;
}

export function inRanges(address: string, ranges: readonly Cidr[]): boolean {
  if (ranges.length === 0) return false;
  const isV4 = isIP(address) === 4;
  if (!isV4 && !ipaddr.isValid(address)) return false;
  const parsed = isV4 ? new ipaddr.IPv4(address.split(".").map(Number)) : ipaddr.process(address);
  return ranges.some((range) => range[0].kind() === parsed.kind() && parsed.match(range));
}

/** What a limit counts against. One IPv6 subscriber holds a whole /64. */
export function subscriberOf(address: string): string {
  return isIP(address) === 6 ? ipaddr.IPv6.parse(address).parts.slice(0, 4).join(":") : address;
}
