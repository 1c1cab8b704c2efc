import { fail, type Finding, ok, warn } from "./finding";
import { FORGED_ADDRESS, type ProbeAnswer } from "./probe";

const CHECK = "proxy headers";
const SET_HEADER = "Have the proxy set it; in nginx, proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for.";

interface Sightings {
  plain: ProbeAnswer;
  /** Of a request that claimed to come from FORGED_ADDRESS. */
  forged: ProbeAnswer;
  isDirect: boolean;
  isHttps: boolean;
}

export function judgeProxy({ plain, forged, isDirect, isHttps }: Sightings): Finding {
  const { peer, address, forwardedFor, trustsPeer, trustsStrangers } = plain;
  const isBelieved = forged.address === FORGED_ADDRESS;
  if (trustsStrangers) {
    const fix = "Narrow LOGI_TRUSTED_PROXIES to your proxies' own addresses.";
    return fail(CHECK, "strangers are trusted as proxies, so anyone can forge an address", fix);
  }
  if (forwardedFor && !trustsPeer) {
    const detail = `X-Forwarded-For is ignored, so every visitor is ${peer} and all share one rate limit`;
    return fail(CHECK, detail, `If ${peer} is your proxy, add it to LOGI_TRUSTED_PROXIES.`);
  }
  if (!forwardedFor && !isDirect) {
    if (isBelieved)
      return fail(CHECK, "the proxy passes X-Forwarded-For on as it came, so anyone can forge it", SET_HEADER);
    // Without TLS, what is in between may only be a published port, which often keeps other machines' addresses.
    return (isHttps ? fail : warn)(CHECK, `the request came by way of ${peer}, with no X-Forwarded-For`, SET_HEADER);
  }
  if (isBelieved) {
    const detail = `logi sees this machine as ${address}, a trusted proxy, and so believes what it claims`;
    return warn(CHECK, detail, "To test for forgery, run this on a machine outside LOGI_TRUSTED_PROXIES.");
  }
  const way = isDirect ? "with no proxy" : `through ${peer}`;
  return ok(CHECK, `logi sees this machine as ${address}, ${way}, and ignores a forged X-Forwarded-For`);
}
