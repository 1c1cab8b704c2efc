import { canonicalJson, type Json } from "../platform/canonical-json";
import { now } from "../platform/clock";
import { newOrderedId } from "../platform/crypto/secrets";
import type { Transaction } from "../platform/db/client";

type EventType = "scope.drift_detected" | "scope.drift_unresolved";

/** Records an event for an app in the transaction of its cause. The body is frozen here, byte for byte. */
export async function addEvent(
  tx: Transaction,
  appId: string,
  eventType: EventType,
  data: Record<string, Json>,
): Promise<void> {
  const [eventId, createdAt] = [newOrderedId("evt"), now()];
  const time = createdAt.toISOString();
  const envelope = { event_id: eventId, event_type: eventType, occurred_at: time, created_at: time, data };
  // Drift events also carry their data as `payload`, beside the app's id.
  const body = canonicalJson({ ...envelope, application_id: appId, payload: data });
  await tx.outboxEvent.createMany({ data: { eventId, appId, eventType, body, createdAt } });
}
