import { now } from "../platform/clock";
import type { Transaction } from "../platform/db/client";

export type AuditEventName =
  | "user.created"
  | "user.role_changed"
  | "session.opened"
  | "session.ended"
  | "password.failed"
  | "password.locked"
  | "password.reset"
  | "api_key.created"
  | "api_key.revoked"
  | "app.created"
  | "app.approved"
  | "consent.changed"
  | "grant.revoked";

/** The request behind a change. A `Visit` is one; a command at the terminal has none of the fields. */
export interface Source {
  ip?: string;
  userAgent?: string;
  requestId?: string;
}

export const OPERATOR: Source = {};

interface Subject {
  userId?: string;
  appId?: string;
  details?: Record<string, string | string[]>;
}

/** Records a change in the transaction that makes it. */
export async function audit(tx: Transaction, event: AuditEventName, subject: Subject, source: Source): Promise<void> {
  const { ip, userAgent, requestId } = source;
  await tx.auditEvent.createMany({
    data: { event, ...subject, details: subject.details ?? {}, ip, userAgent, requestId, occurredAt: now() },
  });
}
