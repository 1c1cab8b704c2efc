import { createApiKey } from "../accounts/api-keys";
import type { KeyScope } from "../accounts/key-scopes";
import { isFresh } from "../accounts/proof";
import { requireDeveloper } from "../accounts/roles";
import { holdSession, type SignIn } from "../accounts/sessions";
import { challengeOf } from "../oauth/pkce";
import { MINUTE, now, secondsFromNow } from "../platform/clock";
import { hashSecret, newSecret } from "../platform/crypto/secrets";
import { db, transaction } from "../platform/db/client";
import { ApiError } from "../platform/http/api-error";
import type { Visit } from "../platform/http/visit";
import type { CliRequest } from "./cli-request";

// `logi login` listens on loopback and opens the browser. The code goes to that listener and needs its PKCE
// verifier, so a link from a stranger wins them nothing: the code never leaves the machine of whoever approves.

const CODE_LIFETIME = 2 * MINUTE;
const CLI_SCOPES: KeyScope[] = ["profile:read", "apps:read", "apps:manage"];

/** Gives the code, or undefined if the person has to sign in again first. */
export async function approveCliLogin(session: SignIn, request: CliRequest): Promise<string | undefined> {
  requireDeveloper(session.user);
  if (!isFresh(session)) return undefined;
  const code = newSecret();
  await db().cliLogin.createMany({
    data: {
      ...{ codeHash: hashSecret(code), sessionId: session.id, codeChallenge: request.code_challenge },
      expiresAt: secondsFromNow(CODE_LIFETIME),
    },
  });
  return code;
}

export function redeemCliLogin(
  code: string,
  verifier: string,
  visit: Visit,
): Promise<{ key: string; scopes: KeyScope[] }> {
  return transaction(async (tx) => {
    const [login] = await tx.cliLogin.updateManyAndReturn({
      where: {
        codeHash: hashSecret(code),
        codeChallenge: challengeOf(verifier) ?? "",
        usedAt: null,
        expiresAt: { gt: now() },
      },
      data: { usedAt: now() },
    });
    if (!login || !(await holdSession(tx, login.sessionId))) {
      throw new ApiError("invalid_grant", "the code is unknown, used or expired, or the verifier is not its own");
    }
    const session = await tx.session.findUniqueOrThrow({ where: { id: login.sessionId }, include: { user: true } });
    return createApiKey(tx, session.user, { name: "logi login", scopes: CLI_SCOPES, proof: session }, visit);
  });
}
