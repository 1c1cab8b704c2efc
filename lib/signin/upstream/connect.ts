import { createHash } from "node:crypto";
import type { Caller } from "../../accounts/actor";
import { connectIdentity, findUserByIdentity } from "../../accounts/identities";
import { requireStepUp } from "../../accounts/proof";
import { type Account, changeUser, findUserByEmail } from "../../accounts/users";
import { spendProof } from "../../factors/spent-proofs";
import { MINUTE } from "../../platform/clock";
import { config } from "../../platform/config/config";
import type { Transaction } from "../../platform/db/client";
import { invalidFields } from "../../platform/http/fields";
import type { Visit } from "../../platform/http/visit";
import { Problem } from "../../platform/problem";
import { rateLimit } from "../../platform/rate-limit";
import { MAX_TOKEN_AGE, verifyIdToken } from "./id-token";
import { personOf, type UpstreamPerson } from "./person";
import { type BuiltIn, builtInIssuer } from "./providers";

const NATIVE_SETTINGS = { apple: "APPLE_BUNDLE_IDS", google: "GOOGLE_NATIVE_CLIENT_IDS" };

/** A token with an unknown key id makes logi fetch the provider's keys. */
const nativeTokens = rateLimit({ name: "native identity token", max: 30, perSeconds: MINUTE });

/** Adds a provider's account to someone who is signed in. Doing it twice changes nothing. */
export async function connectPerson(
  user: Account,
  person: UpstreamPerson,
  visit: Visit,
  spend?: (tx: Transaction) => Promise<void>,
): Promise<void> {
  const holder = await findUserByIdentity(user.directoryId, person);
  if (holder?.id === user.id) return;
  const owner =
    !holder && person.email && person.emailTrusted && (await findUserByEmail(user.directoryId, person.email));
  if (owner && owner.id !== user.id) throw new Problem("email_has_account", undefined, { about: person.providerName });
  await changeUser(user.id, async (tx) => {
    await connectIdentity(tx, user, person, visit);
    await spend?.(tx);
  });
}

/** For an ID token that a native app got from the provider's own SDK. */
export async function connectNativeToken(
  caller: Caller,
  { provider, token, rawNonce }: { provider: BuiltIn; token: string; rawNonce: string },
  visit: Visit,
): Promise<void> {
  const { nativeClientIds, web } = config().upstream[provider];
  // Google's mobile SDKs address their tokens to the server's web client.
  const audiences = [...nativeClientIds, ...(provider === "google" && web ? [web.clientId] : [])];
  if (audiences.length === 0)
    throw invalidFields({ provider: `is not set up here; it needs ${NATIVE_SETTINGS[provider]}` });
  requireStepUp(caller);
  await nativeTokens.spend(visit.ip);

  // The app gives Apple the nonce's hash. Google's SDKs pass on whichever they are given.
  const hashed = createHash("sha256").update(rawNonce).digest("hex");
  const issuer = builtInIssuer(provider);
  const claims = await verifyIdToken(issuer, token, {
    audiences,
    nonces: provider === "apple" ? [hashed] : [hashed, rawNonce],
  });
  await connectPerson(caller.user, personOf(issuer, claims), visit, async (tx) => {
    const isFirstUse = await spendProof(tx, `${provider} ${claims.sub} ${String(claims.nonce)}`, 2 * MAX_TOKEN_AGE);
    if (!isFirstUse) throw new Problem("provider_token", undefined, { about: issuer.name });
  });
}
