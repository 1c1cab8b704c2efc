import { now } from "../platform/clock";
import type { Transaction } from "../platform/db/client";
import type { AuditEventName } from "./audit-names";

/** The request behind a change. A `Visit` is one; a command at the terminal has none of the fields. */
export interface Source {
  ip?: string;
  userAgent?: string;
  requestId?: string;
  actorId?: string;
}

export const OPERATOR: Source = {};

interface Subject {
  userId?: string;
  appId?: string;
  details?: Record<string, string | number | boolean | string[]>;
}

/** Records a change in the transaction that makes it. */
export async function audit(tx: Transaction, event: AuditEventName, subject: Subject, source: Source): Promise<void> {
  const { ip, userAgent, requestId, actorId } = source;
  await tx.auditEvent.createMany({
    data: { event, ...subject, details: subject.details ?? {}, ip, userAgent, requestId, actorId, occurredAt: now() },
  });
}
