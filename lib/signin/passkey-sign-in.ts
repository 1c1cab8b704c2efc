import type { PublicKeyCredentialRequestOptionsJSON } from "@simplewebauthn/server";
import { parseEmail } from "../accounts/users";
import { type Assertion, assertionOptions, verifyAssertion } from "../factors/passkeys/assertion";
import { MINUTE, now } from "../platform/clock";
import type { Visit } from "../platform/http/visit";
import { rateLimit } from "../platform/rate-limit";
import { type Admission, admit, recordingFailure } from "./admit";
import { directoryFor, type Journey } from "./journey";

const attempts = rateLimit({ name: "passkey sign-in", max: 60, perSeconds: MINUTE });

export function passkeyOptions(journey: Journey, typedEmail?: string): Promise<PublicKeyCredentialRequestOptionsJSON> {
  const directoryId = directoryFor(journey, "passkey");
  return assertionOptions({ directoryId }, typedEmail?.trim() ? parseEmail(typedEmail) : undefined);
}

/** A passkey is something held, unlocked by something known or by the person's body: two factors in one step. */
export async function signInWithPasskey(visit: Visit, journey: Journey, assertion: Assertion): Promise<Admission> {
  const directoryId = directoryFor(journey, "passkey");
  await attempts.spend(visit.ip);
  const { user, factor } = await recordingFailure({ method: "passkey", journey, visit }, () =>
    verifyAssertion({ directoryId }, assertion),
  );
  return admit(visit, journey, { user, ...factor, secondFactorAt: now() });
}
