import { z } from "zod";
import { canonicalJson, type Json } from "../platform/canonical-json";
import { now } from "../platform/clock";
import { newOrderedId } from "../platform/crypto/secrets";
import type { Transaction } from "../platform/db/client";
import { CATALOGUE, type EventData, EVENTS, type EventType, LOGOUT } from "./catalogue";

export const DELIVER_JOB = "deliver_events";

interface Row {
  appId: string;
  type: string;
  userId?: string;
  data: Json;
}

/** The body is frozen here, byte for byte. The job that delivers it commits with it, or not at all. */
async function insert(tx: Transaction, { appId, type, userId, data }: Row): Promise<bigint> {
  const [taken] = await tx.$queryRaw<{ id: bigint }[]>`SELECT nextval('outbox_events_id_seq') AS id`;
  const [id, eventId, createdAt, family] = [taken?.id ?? 0n, newOrderedId("evt"), now(), CATALOGUE.get(type)?.family];
  const time = createdAt.toISOString();
  const own = { legacy: { id: Number(id), payload: data }, drift: { application_id: appId, payload: data } };
  const body = canonicalJson({
    ...{ event_id: eventId, event_type: type, occurred_at: time, created_at: time, data },
    ...(family && own[family]),
  });
  await tx.$executeRaw`
    WITH app AS (
      SELECT id, ${type === LOGOUT} OR webhook_url IS NOT NULL AS is_sent FROM apps WHERE id = ${appId} FOR KEY SHARE
    ), event AS (
      INSERT INTO outbox_events (id, event_id, app_id, event_type, user_id, body, created_at, state, next_attempt_at)
      SELECT ${id}, ${eventId}, id, ${type}, ${userId ?? null}, ${body}, ${createdAt},
        CASE WHEN is_sent THEN 'pending' ELSE 'unsent' END::delivery_state, CASE WHEN is_sent THEN ${createdAt}::timestamptz END
      FROM app RETURNING app_id, state
    )
    SELECT graphile_worker.add_job(${DELIVER_JOB}, to_json(app_id)) FROM event WHERE state = 'pending'`;
  return id;
}

/** For data that has been put together from parts. Its schema checks it, and drops what the type does not have. */
export function addAssembledEvent(
  tx: Transaction,
  appId: string,
  type: EventType,
  data: object,
  userId?: string,
): Promise<bigint> {
  return insert(tx, { appId, type, userId, data: z.json().parse(EVENTS[type].data.parse(data)) });
}

/** Records an event for an app in the transaction of its cause. Gives its delivery id. */
export function addEvent<Type extends EventType>(
  tx: Transaction,
  appId: string,
  type: Type,
  data: EventData<Type>,
): Promise<bigint> {
  return addAssembledEvent(tx, appId, type, data);
}

/** OpenID Connect Back-Channel Logout §2.3: for each app that was signed in to through one of these sessions. */
export async function addLogouts(tx: Transaction, userId: string, sessionIds: string[]): Promise<void> {
  if (sessionIds.length === 0) return;
  const visits = await tx.$queryRaw<{ appId: string; sub: string; sid: string }[]>`
    SELECT DISTINCT g.app_id AS "appId", g.sub, g.sid FROM grants g JOIN apps a ON a.id = g.app_id
    WHERE g.user_id = ${userId} AND g.sid = ANY(${sessionIds}) AND a.backchannel_logout_uri IS NOT NULL`;
  for (const { appId, sub, sid } of visits) await insert(tx, { appId, type: LOGOUT, userId, data: { sub, sid } });
}
