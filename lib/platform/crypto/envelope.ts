import { createHmac } from "node:crypto";
import { z } from "zod";
import { deriveKey } from "./keys";
import { seal, unseal } from "./seal";

const PURPOSE = "working keys";

/** The `installation` row, at any migration. */
export const envelopeSchema = z.object({ sealed_keys: z.string().nullish(), master_key_check: z.string().nullish() });
export type Envelope = z.output<typeof envelopeSchema>;

export interface RootKey {
  secret: Buffer;
  /** The database is older than the envelope, so its root is the master key that it was created with. */
  wasMasterKey: boolean;
}

const contents = z.object({ secret: z.base64(), wasMasterKey: z.boolean() });

export function sealRoot({ secret, wasMasterKey }: RootKey, masterKey: Buffer): string {
  const json = JSON.stringify({ secret: secret.toString("base64"), wasMasterKey });
  return seal(PURPOSE, json, deriveKey(masterKey, "envelope"));
}

/** Undefined unless this is the envelope's master key. */
export function openEnvelope(envelope: Envelope, masterKey: Buffer | undefined): RootKey | undefined {
  if (!masterKey) return undefined;
  if (!envelope.sealed_keys) {
    const check = createHmac("sha256", deriveKey(masterKey, "hash")).update("master key check").digest("base64url");
    return check === envelope.master_key_check ? { secret: masterKey, wasMasterKey: true } : undefined;
  }
  try {
    const json = unseal(PURPOSE, envelope.sealed_keys, deriveKey(masterKey, "envelope"));
    const { secret, wasMasterKey } = contents.parse(JSON.parse(json));
    return { secret: Buffer.from(secret, "base64"), wasMasterKey };
  } catch {
    return undefined;
  }
}
