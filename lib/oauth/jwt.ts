import { compactVerify, decodeJwt, decodeProtectedHeader, errors, type JWTPayload, SignJWT } from "jose";
import type { z } from "zod";
import { config } from "../platform/config/config";
import { activeKey, ALGORITHM, keySet } from "./signing-keys";

export async function signJwt(claims: JWTPayload, typ = "JWT"): Promise<string> {
  const { kid, privateKey } = await activeKey();
  return new SignJWT({ iss: config().urls.api, ...claims })
    .setProtectedHeader({ alg: ALGORITHM, kid, typ })
    .sign(privateKey);
}

/** The claims of a token that this issuer signed and that has the given shape. Expiry is the caller's to judge. */
export async function readJwt<T extends { iss: string }>(token: string, shape: z.ZodType<T>): Promise<T | undefined> {
  const { keys } = await keySet();
  const verified = await compactVerify(
    token,
    ({ kid }) => {
      const key = keys.find((candidate) => candidate.kid === kid);
      if (!key) throw new errors.JWKSNoMatchingKey();
      return key.publicKey;
    },
    { algorithms: [ALGORITHM] },
  ).catch(() => undefined);
  const claims = verified && shape.safeParse(JSON.parse(Buffer.from(verified.payload).toString())).data;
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
