import { processWide } from "../registry";

// A page cannot choose its status, and Next answers any failure of one with 500. The launcher corrects that for the
// requests that are noted here.

export const OUTAGE_RETRY_AFTER = 5;
const KEPT_MS = 30_000;

const noted = processWide("requests that met an outage", () => new Set<string>());

export function noteOutage(requestId: string): void {
  noted().add(requestId);
  setTimeout(() => noted().delete(requestId), KEPT_MS).unref();
}

export function metOutage(requestId: string): boolean {
  return noted().has(requestId);
}
