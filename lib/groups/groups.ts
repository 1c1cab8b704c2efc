import { z } from "zod";
import { groupKey, lockGroups } from "../accounts/groups";
import { optionalText, shortText } from "../apps/setting-types";
import { audit, type Source } from "../events/audit";
import { now } from "../platform/clock";
import { newId } from "../platform/crypto/secrets";
import { db, type Group, type Transaction } from "../platform/db/client";
import {
  containing,
  createdBefore,
  creationCursor,
  NEWEST_FIRST,
  type Page,
  type Paging,
  toPage,
} from "../platform/db/paging";
import { ApiError } from "../platform/http/api-error";
import { cleanName } from "../platform/text";
import { appsWithRolesIn, queueLogoutsOfMembers } from "./group-logouts";

// The groups of one directory. Whoever calls has checked that the directory is theirs to manage.

const DEPENDANTS_NAMED = 5;

export const groupFields = z.object({
  name: shortText(64).refine(
    (name) => !/[,;\p{C}]/u.test(name),
    "cannot have a comma or a semicolon, which tools put between names",
  ),
  description: optionalText(200).optional(),
});
type GroupFields = z.output<typeof groupFields>;

export type CountedGroup = Group & { _count: { members: number } };
const COUNTED = { _count: { select: { members: true } } };

function nameTaken(): ApiError {
  return new ApiError("conflict", "the directory has a group of that name, in some case");
}

export async function listGroups(
  directoryId: string,
  text: string | undefined,
  paging: Paging,
): Promise<Page<CountedGroup>> {
  const groups = await db().group.findMany({
    where: { directoryId, name: text ? containing(cleanName(text)) : undefined, ...createdBefore(paging.cursor) },
    include: COUNTED,
    orderBy: NEWEST_FIRST,
    take: paging.limit + 1,
  });
  return toPage(groups, paging, creationCursor);
}

/** By its id or its name. */
export async function findGroup(directoryId: string, name: string, tx: Transaction = db()): Promise<Group | null> {
  const byId = await tx.group.findFirst({ where: { directoryId, id: name } });
  return byId ?? tx.group.findFirst({ where: { directoryId, key: groupKey(name) } });
}

export async function requireGroup(directoryId: string, name: string, tx: Transaction = db()): Promise<Group> {
  const group = await findGroup(directoryId, name, tx);
  if (!group) throw new ApiError("not_found", "the directory has no such group");
  return group;
}

export async function counted(group: Group): Promise<CountedGroup> {
  return { ...group, _count: { members: await db().groupMember.count({ where: { groupId: group.id } }) } };
}

export async function createGroup(
  tx: Transaction,
  directoryId: string,
  fields: GroupFields,
  source: Source,
): Promise<Group> {
  await lockGroups(tx, directoryId);
  const [group] = await tx.group.createManyAndReturn({
    data: { id: newId("grp"), directoryId, key: groupKey(fields.name), ...fields, createdAt: now() },
    skipDuplicates: true,
  });
  if (!group) throw nameTaken();
  await audit(tx, "group.created", { details: { group: group.name, group_id: group.id } }, source);
  return group;
}

/** The apps that let it in follow a new name. A tool that has the old one in its own configuration does not. */
export async function updateGroup(
  tx: Transaction,
  directoryId: string,
  id: string,
  changes: Partial<GroupFields>,
  source: Source,
): Promise<Group> {
  await lockGroups(tx, directoryId);
  const before = await requireGroup(directoryId, id, tx);
  const name = changes.name ?? before.name;
  const key = groupKey(name);
  if (await tx.group.count({ where: { directoryId, key, id: { not: before.id } } })) throw nameTaken();

  await tx.$executeRaw`
    UPDATE apps SET access_groups = array_replace(access_groups, ${before.name}, ${name})
    WHERE directory_id = ${directoryId} AND ${before.name} = ANY(access_groups)`;
  await audit(
    tx,
    "group.updated",
    { details: { group: name, group_id: before.id, earlier_name: before.name } },
    source,
  );
  return tx.group.update({ where: { id: before.id }, data: { ...changes, key } });
}

/** The names of the first apps and providers that keep a group from being deleted. */
export async function dependantsOfGroup(
  { id, name, directoryId }: Group,
  tx: Transaction = db(),
): Promise<{ apps: string[]; providers: string[] }> {
  const first = { select: { name: true }, orderBy: { name: "asc" }, take: DEPENDANTS_NAMED } as const;
  const apps = await tx.app.findMany({
    where: { directoryId, accessPolicy: "groups", accessGroups: { has: name } },
    ...first,
  });
  const providers = await tx.upstreamProvider.findMany({ where: { groups: { some: { groupId: id } } }, ...first });
  return { apps: apps.map((app) => app.name), providers: providers.map((provider) => provider.name) };
}

export async function deleteGroup(tx: Transaction, directoryId: string, id: string, source: Source): Promise<void> {
  await lockGroups(tx, directoryId);
  const group = await requireGroup(directoryId, id, tx);
  const { apps, providers } = await dependantsOfGroup(group, tx);
  if (apps.length > 0) {
    throw new ApiError(
      "conflict",
      `the group lets people in to ${apps.join(", ")}; take it out of access_groups there first`,
    );
  }
  if (providers[0]) {
    throw new ApiError(
      "conflict",
      `the provider ${providers[0]} puts people in the group; take it out of group_map there first`,
    );
  }

  await queueLogoutsOfMembers(tx, group.id, { isGone: true, roleAppIds: await appsWithRolesIn(tx, group.id) });
  await tx.$executeRaw`
    UPDATE apps SET access_groups = array_remove(access_groups, ${group.name})
    WHERE directory_id = ${directoryId} AND ${group.name} = ANY(access_groups)`;
  await tx.group.delete({ where: { id: group.id } });
  await audit(tx, "group.deleted", { details: { group: group.name, group_id: group.id } }, source);
}
