import { MINUTE, secondsFromNow } from "../platform/clock";
import type { SignIn } from "./sessions";
import type { Account } from "./users";

const STEP_UP_WINDOW = 5 * MINUTE;

/** Someone who manages things, through the console or with a key. */
export interface Actor {
  user: Account;
  /** An admin's key has an admin's reach only with the `admin` scope. */
  actsAsAdmin: boolean;
  key?: { id: string; scopes: string[] };
}

/** Whether the person has proved who they are lately enough for a sensitive step. */
export function isFresh({ authTime }: SignIn): boolean {
  return authTime > secondsFromNow(-STEP_UP_WINDOW);
}
