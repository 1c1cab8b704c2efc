import { connectIdentity, type Identity, identityConflict } from "../../accounts/identities";
import { sendNotice } from "../../accounts/notices";
import { now } from "../../platform/clock";
import { newId } from "../../platform/crypto/secrets";
import { takeTurn, type Transaction, type User } from "../../platform/db/client";
import type { Visit } from "../../platform/http/visit";
import { Problem } from "../../platform/problem";
import { mergeAccounts } from "./merge";

/** T2: a provider's identity with the proven address of a locked user becomes theirs, by way of an account of its own. */
export async function mergeByEmail(tx: Transaction, owner: User, identity: Identity, visit: Visit): Promise<void> {
  const { directoryId } = owner;
  const { provider, subject, providerName, email = "" } = identity;
  await takeTurn(tx, `identity ${directoryId} ${provider} ${subject}`);
  const conflict = await identityConflict(tx, owner, identity);
  if (conflict) throw conflict;
  if (await tx.providerIdentity.count({ where: { directoryId, provider, subject } })) return;
  const stillMatches = await tx.email.count({ where: { userId: owner.id, address: email, verifiedAt: { not: null } } });
  if (!stillMatches) throw new Problem("challenge_expired");

  const ghost = await tx.user.create({ data: { id: newId("usr"), directoryId, createdAt: now() } });
  await connectIdentity(tx, ghost, identity, visit, { isNewUser: true });
  await mergeAccounts(tx, { survivorId: owner.id, absorbedId: ghost.id, via: "t2_email_match" }, visit);
  await sendNotice(tx, owner.id, "identity_connected", visit, { facts: () => [providerName] });
}
