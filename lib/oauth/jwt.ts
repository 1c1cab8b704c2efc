import { sign, verify } from "node:crypto";
import { promisify } from "node:util";
import { decodeJwt, decodeProtectedHeader, type JWTPayload } from "jose";
import type { z } from "zod";
import { config } from "../platform/config/config";
import { activeKey, jwtHeader, jwtPart, keySet } from "./signing-keys";

// logi's own tokens are signed and checked with node:crypto, since going through WebCrypto costs more than checking the
// signature does. No header is parsed: it must be, byte for byte, one that logi writes.

const signOffThread = promisify(sign);

export async function signJwt(claims: JWTPayload, typ?: string): Promise<string> {
  const key = await activeKey();
  const signed = `${typ ? jwtHeader(key.kid, typ) : key.header}.${jwtPart({ iss: config().urls.api, ...claims })}`;
  return `${signed}.${(await signOffThread("sha256", Buffer.from(signed), key.privateKey)).toString("base64url")}`;
}

/** The claims of a token that this issuer signed and that has the given shape. Expiry is the caller's to judge. */
export async function readJwt<T extends { iss: string }>(token: string, shape: z.ZodType<T>): Promise<T | undefined> {
  const [header, payload = "", signature = "", ...more] = token.split(".", 4);
  const key = (await keySet()).keys.find((candidate) => candidate.header === header);
  const bytes = Buffer.from(signature, "base64url");
  // Decoding skips what it does not know, so one signature would have many spellings.
  if (!key || more.length > 0 || bytes.toString("base64url") !== signature) return undefined;
  if (!verify("sha256", Buffer.from(`${header}.${payload}`), key.publicKey, bytes)) return undefined;
  const claims = shape.safeParse(JSON.parse(Buffer.from(payload, "base64url").toString())).data;
  return claims?.iss === config().urls.api ? claims : undefined;
}

/** The audience that a token claims, if it names this issuer and a key that is no longer kept. It proves nothing. */
export async function audienceUnderRetiredKey(token: string): Promise<string | undefined> {
  const { keys } = await keySet();
  try {
    const [{ kid }, { iss, aud }] = [decodeProtectedHeader(token), decodeJwt(token)];
    const isRetired = iss === config().urls.api && !keys.some((key) => key.kid === kid);
    return isRetired && typeof aud === "string" && /^[\w.-]+$/.test(aud) ? aud : undefined;
  } catch {
    return undefined;
  }
}
