import { requireDeveloper } from "../accounts/roles";
import { type Account, toAccount, WITH_PRIMARY_EMAIL } from "../accounts/users";
import { audit, type Source } from "../events/audit";
import { type App, db, type Prisma, transaction } from "../platform/db/client";
import { ApiError } from "../platform/http/api-error";

export const APPS_PER_PAGE = 50;

export type ManagedApp = App & { owner: Account | null };

async function find(viewer: Account, where: Prisma.AppWhereInput, skip: number, take: number): Promise<ManagedApp[]> {
  requireDeveloper(viewer);
  const apps = await db().app.findMany({
    // A developer manages their own apps and an admin everyone's. The demo app has no owner and is nobody's to manage.
    where: { ...where, ownerId: viewer.role === "admin" ? { not: null } : viewer.id },
    include: { owner: { include: WITH_PRIMARY_EMAIL } },
    orderBy: [{ createdAt: "desc" }, { id: "asc" }],
    skip,
    take,
  });
  return apps.map((app) => ({ ...app, owner: app.owner && toAccount(app.owner) }));
}

/** Newest first. Pages count from 1. */
export async function listApps(viewer: Account, page: number): Promise<{ apps: ManagedApp[]; hasMore: boolean }> {
  const apps = await find(viewer, {}, (page - 1) * APPS_PER_PAGE, APPS_PER_PAGE + 1);
  return { apps: apps.slice(0, APPS_PER_PAGE), hasMore: apps.length > APPS_PER_PAGE };
}

export async function findManagedApp(viewer: Account, id: string): Promise<ManagedApp | undefined> {
  return (await find(viewer, { id }, 0, 1))[0];
}

export async function approveApp(admin: Account, id: string, source: Source): Promise<void> {
  if (admin.role !== "admin") throw new ApiError("forbidden", "admin role is required");
  await transaction(async (tx) => {
    const { count } = await tx.app.updateMany({ where: { id, status: "pending" }, data: { status: "approved" } });
    if (count > 0) await audit(tx, "app.approved", { userId: admin.id, appId: id }, source);
  });
}
