import { type AuditEvent, db } from "../platform/db/client";
import { type Page, type Paging, parseSerial, toPage } from "../platform/db/paging";

export interface AuditFilter {
  event?: string;
  /** Finds what was done to the user and what they did. */
  userId?: string;
  appId?: string;
  requestId?: string;
  since?: Date;
  until?: Date;
}

export async function searchAudit(filter: AuditFilter, paging: Paging): Promise<Page<AuditEvent>> {
  const { event, userId, appId, requestId, since, until } = filter;
  const rows = await db().auditEvent.findMany({
    where: {
      ...{ event, appId, requestId, occurredAt: { gte: since, lt: until }, id: { lt: parseSerial(paging.cursor) } },
      ...(userId ? { OR: [{ userId }, { actorId: userId }] } : {}),
    },
    orderBy: { id: "desc" },
    take: paging.limit + 1,
  });
  return toPage(rows, paging, ({ id }) => String(id));
}
