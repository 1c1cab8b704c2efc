import { canonicalAddress, type Cidr, inRanges } from "../platform/addresses";

/** Some load balancers add the port. */
function withoutPort(entry: string): string {
  return /^\[(.+)\](?::\d+)?$/.exec(entry)?.[1] ?? entry.replace(/^([\d.]+):\d+$/, "$1");
}

/** Walks back from the socket through X-Forwarded-For for as long as each hop is a trusted proxy. */
export function clientAddress(socketAddress: string, forwardedFor: string, trusted: readonly Cidr[]): string {
  let address = canonicalAddress(socketAddress) ?? "unknown";
  if (!forwardedFor) return address;
  for (const entry of forwardedFor.split(",").reverse()) {
    const previous = inRanges(address, trusted) && canonicalAddress(withoutPort(entry.trim()));
    if (!previous) break;
    address = previous;
  }
  return address;
}
