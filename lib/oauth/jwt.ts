import { compactVerify, errors, type JWTPayload, SignJWT } from "jose";
import type { z } from "zod";
import { config } from "../platform/config/config";
import { activeKey, ALGORITHM, keySet } from "./signing-keys";

export async function signJwt(claims: JWTPayload): Promise<string> {
  const { kid, privateKey } = await activeKey();
  return new SignJWT({ iss: config().urls.api, ...claims })
    .setProtectedHeader({ alg: ALGORITHM, kid, typ: "JWT" })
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
