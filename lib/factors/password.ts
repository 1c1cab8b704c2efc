import { hash, verify } from "@node-rs/argon2";
import { newSecret } from "../platform/crypto/secrets";
import { Problem } from "../platform/problem";
import { processWide } from "../platform/registry";

const MIN_LENGTH = 8;
const MAX_LENGTH = 256;
/** The library's algorithm is Argon2id unless told otherwise. */
const ARGON2 = { memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 };

const decoyHash = processWide("decoy password hash", () => hash(newSecret(), ARGON2));

/** Keyboards differ in how they compose the same letters, so a password counts in NFC. */
export function parsePassword(typed: string | undefined): string {
  const password = (typed ?? "").normalize("NFC");
  if (!password) throw new Problem("password_required", "password");
  if ([...password].length > MAX_LENGTH) throw new Problem("password_too_long", "password");
  return password;
}

export function parseNewPassword(typed: string | undefined): string {
  const password = parsePassword(typed);
  if ([...password].length < MIN_LENGTH) throw new Problem("password_too_short", "password");
  return password;
}

export function hashNewPassword(typed: string | undefined): Promise<string> {
  return hash(parseNewPassword(typed), ARGON2);
}

/** Takes as long without a hash as with one, so that timing does not show who has an account. */
export async function passwordMatches(passwordHash: string | null | undefined, password: string): Promise<boolean> {
  const matches = await verify(passwordHash ?? (await decoyHash()), password);
  return matches && Boolean(passwordHash);
}
