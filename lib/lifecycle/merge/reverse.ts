import { revokeApiKeys } from "../../accounts/api-keys";
import { sendNotice } from "../../accounts/notices";
import { endSessions } from "../../accounts/sessions";
import { audit, OPERATOR } from "../../events/audit";
import { announcingChanges } from "../../oauth/claim-events";
import { revokeGrants } from "../../oauth/grant";
import { db, type IdentityLink, type Transaction, transaction } from "../../platform/db/client";
import { normalizeEmail } from "../../platform/email-address";
import { OperatorError } from "../../platform/operator-error";
import { endSignInsUnderWay } from "../end-access";
import { announceLink, lockPair, verifiedAddresses } from "./merge";
import { ensurePrimaryEmail, type Moved, movedOf } from "./moved";

export interface Reversal {
  link: IdentityLink;
  /** What is still with the survivor, and so goes back. */
  emails: string[];
  identities: Moved["identities"];
  apps: { name: string; clientId: string; getsSubjectBack: boolean }[];
}

/** By its own id, the absorbed user's id, or an address that moved. */
export async function findLink(named: string): Promise<IdentityLink> {
  const byEmail = { moved: { path: ["emails"], array_contains: [normalizeEmail(named) ?? ""] } };
  const [link, twin] = await db().identityLink.findMany({
    where: { OR: [{ id: named }, { linkedUserId: named }, byEmail] },
    take: 2,
  });
  if (twin)
    throw new OperatorError(`Several merges moved ${named}; name one by its id, such as ${link?.id} or ${twin.id}.`);
  if (!link) throw new OperatorError(`No merge has the id, the absorbed user or the absorbed email ${named}.`);
  return link;
}

export async function planReversal(tx: Transaction, link: IdentityLink): Promise<Reversal> {
  const [moved, userId] = [movedOf(link), link.primaryUserId];
  const held = await verifiedAddresses(tx, userId);
  const apps = await tx.app.findMany({
    where: { subjects: { some: { userId: { in: [userId, link.linkedUserId] } } } },
    orderBy: { name: "asc" },
  });
  return {
    link,
    emails: moved.emails.filter((address) => held.includes(address)),
    identities: await tx.providerIdentity.findMany({
      where: { userId, OR: moved.identities },
      select: { provider: true, subject: true },
    }),
    apps: apps.map(({ id, name, clientId }) => ({ name, clientId, getsSubjectBack: moved.subjects.includes(id) })),
  };
}

/** Since the merge, the wrong person may have got into the survivor by a way that moved. */
async function endLaterAccess(tx: Transaction, { primaryUserId: userId, occurredAt }: IdentityLink): Promise<void> {
  const since = { gte: occurredAt };
  const sessions = await tx.session.findMany({ where: { userId, OR: [{ authTime: since }, { createdAt: since }] } });
  await endSessions(tx, { userId, id: { in: sessions.map(({ id }) => id) } }, OPERATOR);
  await revokeGrants(tx, { userId, createdAt: since }, "merge_reversed", OPERATOR);
  for (const { id } of await tx.apiKey.findMany({ where: { userId, createdAt: since } }))
    await revokeApiKeys(tx, { userId, id }, OPERATOR);
  await endSignInsUnderWay(tx, userId);
}

async function giveBack(tx: Transaction, { link, emails, identities }: Reversal): Promise<void> {
  const [moved, from, to] = [movedOf(link), { userId: link.primaryUserId }, { userId: link.linkedUserId }];
  await tx.email.updateMany({ where: { ...from, address: { in: emails } }, data: { ...to, isPrimary: false } });
  for (const { userId } of [from, to]) await ensurePrimaryEmail(tx, userId, emails);
  await tx.providerIdentity.updateMany({ where: { ...from, OR: identities }, data: to });
  const known = { ...from, appId: { in: moved.subjects } };
  await tx.subject.updateMany({ where: known, data: to });
  await tx.consent.deleteMany({ where: known });
  await tx.app.updateMany({
    where: { id: { in: moved.ownedApps }, ownerId: from.userId },
    data: { ownerId: to.userId },
  });
  await tx.user.update({ where: { id: to.userId }, data: { mergedAt: null } });
  if (!moved.survivorWasGuest) return;
  const hasNothing = { emails: { none: {} }, identities: { none: {} }, passkeys: { none: {} } };
  await tx.user.updateMany({
    where: { id: from.userId, ...hasNothing },
    data: { anonymous: true, previouslyAnonymous: false },
  });
}

/** The absorbed account exists again, with its subjects and its ways to prove itself, and with no credential. */
export function reverseMerge(link: IdentityLink, reason: string): Promise<Reversal> {
  return transaction(async (tx) => {
    const { primaryUserId: survivorId, linkedUserId: absorbedId } = link;
    await lockPair(tx, { survivorId, absorbedId });
    const { count } = await tx.identityLink.deleteMany({ where: { id: link.id } });
    if (count === 0) throw new OperatorError("That merge has just been reversed.");
    const reversal = await planReversal(tx, link);
    await endLaterAccess(tx, link);
    await announcingChanges(tx, survivorId, () => giveBack(tx, reversal));
    await announceLink(tx, link, "user.merge_reversed");
    await audit(
      tx,
      "merge_reversed",
      { userId: survivorId, details: { link: link.id, linked_user_id: absorbedId, reason } },
      OPERATOR,
    );
    for (const userId of [survivorId, absorbedId]) await sendNotice(tx, userId, "merge_reversed", {});
    return reversal;
  });
}
