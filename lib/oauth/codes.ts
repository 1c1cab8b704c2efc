import type { SignIn } from "../accounts/sessions";
import { MINUTE, now, secondsFromNow } from "../platform/clock";
import { hashSecret, newOrderedId, newSecret } from "../platform/crypto/secrets";
import type { Transaction } from "../platform/db/client";
import type { AuthorizationRequest } from "./authorization-request";
import { fixSubject } from "./subjects";

const CODE_LIFETIME = 10 * MINUTE;

/** Makes the grant, and the code that opens it. */
export async function issueCode(
  tx: Transaction,
  { app, redirectUri, codeChallenge, nonce, direct }: AuthorizationRequest,
  { id: sid, user, authTime, amr, vouched }: SignIn,
  scopes: string[],
): Promise<string> {
  const grantId = newOrderedId("grt");
  const code = newSecret();
  const sub = await fixSubject(tx, user.id, app);
  await tx.grant.createMany({
    data: {
      id: grantId,
      appId: app.id,
      userId: user.id,
      sub,
      scopes,
      sid,
      authTime,
      amr,
      direct,
      vouched,
      createdAt: now(),
    },
  });
  const expiresAt = secondsFromNow(CODE_LIFETIME);
  await tx.authorizationCode.createMany({
    data: { codeHash: hashSecret(code), grantId, redirectUri, codeChallenge, nonce, expiresAt },
  });
  return code;
}
