import { revokeApiKeys } from "../accounts/api-keys";
import { SHARED_DIRECTORY } from "../accounts/directories";
import { setRole, takeAdminTurn } from "../accounts/roles";
import { endSessions } from "../accounts/sessions";
import { ACTIVE_USER } from "../accounts/users";
import { audit, type Source } from "../events/audit";
import { clearLockout } from "../factors/lockout";
import { revokeGrants } from "../oauth/grant";
import { now } from "../platform/clock";
import { type Transaction, transaction, type User, type UserRole } from "../platform/db/client";
import { ApiError } from "../platform/http/api-error";
import { invalidFields } from "../platform/http/fields";

/** Changes take turns, so two admins who remove each other at once cannot both succeed. */
function administer(id: string, change: (tx: Transaction, user: User) => Promise<void>): Promise<void> {
  return transaction(async (tx) => {
    await takeAdminTurn(tx);
    const user = await tx.user.findUnique({ where: { id } });
    if (!user) throw new ApiError("not_found", "there is no such user");
    await change(tx, user);
    if (user.role === "admin" && (await tx.user.count({ where: { role: "admin", ...ACTIVE_USER } })) === 0) {
      throw new ApiError("conflict", "this is the last admin; make someone else an admin first");
    }
  });
}

export function changeRole(id: string, role: UserRole, source: Source): Promise<void> {
  return administer(id, async (tx, user) => {
    if (user.role === role) return;
    if (user.directoryId !== SHARED_DIRECTORY) throw invalidFields({ role: "can only be given to a shared user" });
    await setRole(tx, id, role, source);
  });
}

/** Nothing that is ended here comes back when the user is enabled again. */
export function disableUser(id: string, source: Source): Promise<void> {
  return administer(id, async (tx, user) => {
    if (user.disabledAt) return;
    await tx.user.update({ where: { id }, data: { disabledAt: now() } });
    await endSessions(tx, { userId: id }, source);
    await revokeGrants(tx, { userId: id }, "user_disabled", source);
    await revokeApiKeys(tx, { userId: id }, source);
    await audit(tx, "user.disabled", { userId: id }, source);
  });
}

export function enableUser(id: string, source: Source): Promise<void> {
  return administer(id, async (tx, user) => {
    if (!user.disabledAt) return;
    await tx.user.update({ where: { id }, data: { disabledAt: null } });
    await audit(tx, "user.enabled", { userId: id }, source);
  });
}

export function unlockUser(id: string, source: Source): Promise<void> {
  return administer(id, async (tx) => {
    await clearLockout(tx, id);
    await audit(tx, "user.unlocked", { userId: id }, source);
  });
}
