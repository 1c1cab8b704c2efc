import { newId } from "../platform/crypto/secrets";
import type { Transaction } from "../platform/db/client";

/** The single sign-on pool. Every other directory belongs to one app. */
export const SHARED_DIRECTORY = "shared";

export async function createDirectory(tx: Transaction): Promise<string> {
  return (await tx.directory.create({ data: { id: newId("dir") } })).id;
}
