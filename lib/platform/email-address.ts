import { domainToASCII } from "node:url";

const MAX_LENGTH = 254;
const MAX_LOCAL_LENGTH = 64;
const LOCAL_PART = /^[\p{L}\p{M}\p{N}!#$%&'*+/=?^_`{|}~-]+(\.[\p{L}\p{M}\p{N}!#$%&'*+/=?^_`{|}~-]+)*$/u;
const TYPED_DOMAIN = /^[\p{L}\p{M}\p{N}.-]+$/u;
const DOMAIN = /^([a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?\.)+[a-z][a-z0-9-]{0,61}[a-z0-9]$/;

/**
 * The one spelling under which an address is stored, compared and mailed, or undefined if it is no address.
 * Case, surrounding space, full-width letters and the invisible characters that come with a paste do not count.
 */
export function normalizeEmail(typed: string): string | undefined {
  if (typed.length > 4 * MAX_LENGTH) return undefined;
  const cleaned = typed
    .replace(/\p{Cf}/gu, "")
    .normalize("NFKC")
    .trim()
    .toLowerCase()
    .normalize("NFKC");
  const [local = "", typedDomain = "", ...rest] = cleaned.split("@");
  if (rest.length > 0 || local.length > MAX_LOCAL_LENGTH || !LOCAL_PART.test(local)) return undefined;
  const domain = TYPED_DOMAIN.test(typedDomain) ? domainToASCII(typedDomain) : "";
  const address = `${local}@${domain}`;
  return DOMAIN.test(domain) && address.length <= MAX_LENGTH ? address : undefined;
}
