import { now } from "../platform/clock";
import { db, type Transaction } from "../platform/db/client";

/** The `sub` by which the app knows the user, or would if it met them now. */
export async function subjectOf(userId: string, appId: string, tx: Transaction = db()): Promise<string> {
  return (await tx.subject.findUnique({ where: { userId_appId: { userId, appId } } }))?.sub ?? userId;
}

/** Fixes the `sub` at the first grant, so that it can outlive a merge. */
export async function fixSubject(tx: Transaction, userId: string, appId: string): Promise<string> {
  await tx.subject.createMany({ data: { userId, appId, sub: userId, createdAt: now() }, skipDuplicates: true });
  return subjectOf(userId, appId, tx);
}
