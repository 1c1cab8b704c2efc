import { newId } from "../platform/crypto/secrets";
import { db, type Transaction } from "../platform/db/client";

/** The single sign-on pool. Every other directory belongs to one app. */
export const SHARED_DIRECTORY = "shared";

export async function createDirectory(tx: Transaction): Promise<string> {
  return (await tx.directory.create({ data: { id: newId("dir") } })).id;
}

/** A link names an app's own directory, so that it still leads there when the app's request is over. */
export function directoryParameter(directoryId: string): string | undefined {
  return directoryId === SHARED_DIRECTORY ? undefined : directoryId;
}

export async function knownDirectory(id: string | undefined): Promise<string> {
  return id && (await db().directory.count({ where: { id } })) > 0 ? id : SHARED_DIRECTORY;
}
