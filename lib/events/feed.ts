import { DAY, now, secondsFromNow } from "../platform/clock";
import { db, type OutboxEvent, type Prisma, type Transaction, transaction } from "../platform/db/client";
import { ApiError } from "../platform/http/api-error";
import { LOGOUT } from "./catalogue";

const KEPT = 90 * DAY;

export function eventsAfter(appId: string, position: bigint, types: string[] = []): Prisma.OutboxEventWhereInput {
  return { appId, position: { gt: position }, eventType: types.length > 0 ? { in: types } : { not: LOGOUT } };
}

/** A poll and the sweep take turns on this row, so no event is swept between finding a cursor and reading on from it. */
async function holdFeed(tx: Transaction, appId: string): Promise<string | null> {
  const [feed] = await tx.$queryRaw<{ swept: string | null }[]>`
    INSERT INTO event_feeds (app_id) VALUES (${appId})
    ON CONFLICT (app_id) DO UPDATE SET app_id = excluded.app_id RETURNING swept_event_id AS swept`;
  return feed?.swept ?? null;
}

async function positionOf(tx: Transaction, appId: string, eventId: string): Promise<bigint> {
  const position = (await tx.outboxEvent.findFirst({ where: { appId, eventId } }))?.position;
  if (position) return position;
  throw new ApiError("invalid_cursor", "since is not an event of this app, or events after it are older than 90 days");
}

/** In the order of their commits. */
export function readFeed(
  appId: string,
  { since, limit, types }: { since?: string; limit: number; types: string[] },
): Promise<{ events: OutboxEvent[]; hasMore: boolean }> {
  return transaction(async (tx) => {
    const swept = await holdFeed(tx, appId);
    const from = since === undefined || since === swept ? 0n : await positionOf(tx, appId, since);
    const rows = await tx.outboxEvent.findMany({
      where: eventsAfter(appId, from, types),
      orderBy: { position: "asc" },
      take: limit + 1,
    });
    const events = rows.slice(0, limit);
    const readPosition = events.at(-1)?.position ?? from;
    await tx.eventFeed.update({ where: { appId }, data: { polledAt: now(), polledTypes: types, readPosition } });
    return { events, hasMore: rows.length > limit };
  });
}

export interface Lag {
  polledAt: Date | null;
  unread: number;
  oldestUnreadAt: Date | null;
}

/** Measured from the last event that the app's latest poll was given, for the types that it asked for. */
export async function pollingLag(appId: string): Promise<Lag> {
  const feed = await db().eventFeed.findUnique({ where: { appId } });
  const where = eventsAfter(appId, feed?.readPosition ?? 0n, feed?.polledTypes);
  const { _count, _min } = await db().outboxEvent.aggregate({ where, _count: true, _min: { createdAt: true } });
  return { polledAt: feed?.polledAt ?? null, unread: _count, oldestUnreadAt: _min.createdAt };
}

/** Removes each feed's old end, and never an event from its middle. */
export async function sweepEvents(): Promise<void> {
  const old = await db().outboxEvent.groupBy({
    by: ["appId"],
    where: { createdAt: { lt: secondsFromNow(-KEPT) } },
    _max: { position: true },
  });
  for (const { appId, _max } of old) {
    const where = { appId, position: { lte: _max.position ?? 0n } };
    await transaction(async (tx) => {
      await holdFeed(tx, appId);
      const last = await tx.outboxEvent.findFirst({
        where: { ...where, eventType: { not: LOGOUT } },
        orderBy: { position: "desc" },
      });
      await tx.eventFeed.update({ where: { appId }, data: { sweptEventId: last?.eventId } });
      await tx.outboxEvent.deleteMany({ where });
    });
  }
}
