import { HOUR, MINUTE, secondsUntil } from "../../platform/clock";
import { isLegacy } from "../catalogue";

/** In minutes: the wait after each failure. After one more failure the event is a dead letter. */
const LADDER = [1, 5, 30, 120, 360];
const LEGACY_LADDER = [1, 2, 4, 8, 16, 32, 60, 120, 240];
const MAX_RETRY_AFTER = HOUR;

/** RFC 9110 §10.2.3: seconds, or a date. */
function askedWait(retryAfter = ""): number {
  const seconds = /^\s*\d+\s*$/.test(retryAfter) ? Number(retryAfter) : secondsUntil(new Date(retryAfter));
  return Math.min(seconds || 0, MAX_RETRY_AFTER);
}

/** The seconds until the next attempt, after this many failures, or undefined if there is to be none. */
export function waitAfter(
  type: string,
  failures: number,
  reply: { status?: number; retryAfter?: string },
  isKeyNew: boolean,
): number | undefined {
  const { status = 0, retryAfter } = reply;
  const isRejection = status >= 400 && status < 500 && status !== 408 && status !== 429 && !isKeyNew;
  const minutes = (isLegacy(type) ? LEGACY_LADDER : isRejection ? [] : LADDER)[failures - 1];
  return minutes && Math.max(minutes * MINUTE, askedWait(retryAfter));
}
