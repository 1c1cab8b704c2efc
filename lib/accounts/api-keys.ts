import { audit, type Source } from "../events/audit";
import { MINUTE, now, secondsFromNow } from "../platform/clock";
import { hashSecret, newId, randomHex } from "../platform/crypto/secrets";
import { db, type Transaction, transaction, type User, type UserRole } from "../platform/db/client";
import { ApiError } from "../platform/http/api-error";
import { bearerToken } from "../platform/http/authorization";
import { type Account, ACTIVE_USER, toAccount, WITH_PRIMARY_EMAIL } from "./users";

const PERSONAL = ["profile:read", "profile:write", "login_history:read", "oauth:approve"] as const;
const DEVELOPER = [...PERSONAL, "apps:read", "apps:manage"] as const;
export const KEY_SCOPES = [...DEVELOPER, "admin"] as const;
export type KeyScope = (typeof KEY_SCOPES)[number];

const SCOPES_OF_ROLE: Record<UserRole, readonly KeyScope[]> = {
  user: PERSONAL,
  developer: DEVELOPER,
  admin: KEY_SCOPES,
};

/** `last_used_at` is written at most this often, so that reading with a key stays a read. */
const USE_PRECISION = MINUTE;

export interface KeyHolder {
  keyId: string;
  createdAt: Date;
  user: Account;
}

function requireRoleFor(role: UserRole, scope: KeyScope): void {
  if (SCOPES_OF_ROLE[role].includes(scope)) return;
  throw new ApiError("forbidden", `${scope === "admin" ? "admin" : "developer"} role is required for ${scope}`);
}

/** Without scopes, the key gets all that the user's role allows. */
export async function createApiKey(
  user: User,
  { name, scopes = [...SCOPES_OF_ROLE[user.role]] }: { name: string; scopes?: KeyScope[] },
  source: Source,
): Promise<{ key: string; scopes: KeyScope[] }> {
  for (const scope of scopes) requireRoleFor(user.role, scope);
  const key = `logi_pak_${randomHex(32)}`;
  await transaction(async (tx) => {
    const { id } = await tx.apiKey.create({
      data: { id: newId("key"), tokenHash: hashSecret(key), userId: user.id, name, scopes, createdAt: now() },
    });
    await audit(tx, "api_key.created", { userId: user.id, details: { id, scopes } }, source);
  });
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
export async function authenticateKey(headers: Headers, scope: KeyScope): Promise<KeyHolder> {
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
  requireRoleFor(key.user.role, scope);
  if (!key.scopes.includes(scope)) throw new ApiError("insufficient_scope", `the API key lacks the scope ${scope}`);
  if (!key.lastUsedAt || key.lastUsedAt < secondsFromNow(-USE_PRECISION)) {
    await db().apiKey.updateMany({ where: { id: key.id }, data: { lastUsedAt: now() } });
  }
  return { keyId: key.id, createdAt: key.createdAt, user: toAccount(key.user) };
}
