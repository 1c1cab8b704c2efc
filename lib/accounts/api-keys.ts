import { audit, type Source } from "../events/audit";
import { MINUTE, now, secondsFromNow } from "../platform/clock";
import { hashSecret, newId, randomHex } from "../platform/crypto/secrets";
import { db, type Transaction, type User } from "../platform/db/client";
import { ApiError } from "../platform/http/api-error";
import { bearerToken } from "../platform/http/authorization";
import { type KeyScope, requireRoleFor, SCOPES_OF_ROLE } from "./key-scopes";
import { type Account, ACTIVE_USER, toAccount, WITH_PRIMARY_EMAIL } from "./users";

/** `last_used_at` is written at most this often, so that reading with a key stays a read. */
const USE_PRECISION = MINUTE;

export interface KeyHolder {
  keyId: string;
  scopes: string[];
  createdAt: Date;
  user: Account;
}

/** Without scopes, the key gets all that the user's role allows. */
export async function createApiKey(
  tx: Transaction,
  user: User,
  { name, scopes = [...SCOPES_OF_ROLE[user.role]] }: { name: string; scopes?: KeyScope[] },
  source: Source,
): Promise<{ key: string; scopes: KeyScope[] }> {
  for (const scope of scopes) requireRoleFor(user.role, scope);
  const key = `logi_pak_${randomHex(32)}`;
  const { id } = await tx.apiKey.create({
    data: { id: newId("key"), tokenHash: hashSecret(key), userId: user.id, name, scopes, createdAt: now() },
  });
  await audit(tx, "api_key.created", { userId: user.id, details: { id, scopes } }, source);
  return { key, scopes };
}

export async function revokeApiKeys(
  tx: Transaction,
  which: { userId: string; id?: string },
  source: Source,
): Promise<void> {
  const revoked = await tx.apiKey.updateManyAndReturn({
    where: { ...which, revokedAt: null },
    data: { revokedAt: now() },
  });
  for (const { id, userId } of revoked) await audit(tx, "api_key.revoked", { userId, details: { id } }, source);
}

/** A key can do what its scopes and its holder's present role both allow. */
export async function authenticateKey(headers: Headers, scope: KeyScope | undefined): Promise<KeyHolder> {
  const token = bearerToken(headers);
  const challenge = { headers: { "www-authenticate": "Bearer" } };
  if (!token) throw new ApiError("unauthenticated", "an API key is required as a Bearer token", challenge);
  const key = await db().apiKey.findFirst({
    where: {
      tokenHash: hashSecret(token),
      revokedAt: null,
      OR: [{ expiresAt: null }, { expiresAt: { gt: now() } }],
      user: ACTIVE_USER,
    },
    include: { user: { include: WITH_PRIMARY_EMAIL } },
  });
  if (!key) throw new ApiError("unauthenticated", "the API key is unknown, expired or revoked", challenge);
  if (scope) requireRoleFor(key.user.role, scope);
  if (scope && !key.scopes.includes(scope))
    throw new ApiError("insufficient_scope", `the API key lacks the scope ${scope}`);
  if (!key.lastUsedAt || key.lastUsedAt < secondsFromNow(-USE_PRECISION)) {
    await db().apiKey.updateMany({ where: { id: key.id }, data: { lastUsedAt: now() } });
  }
  return { keyId: key.id, scopes: key.scopes, createdAt: key.createdAt, user: toAccount(key.user) };
}
