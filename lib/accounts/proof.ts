import { MINUTE, secondsFromNow } from "../platform/clock";
import { Problem } from "../platform/problem";
import type { Account } from "./users";

const STEP_UP_WINDOW = 5 * MINUTE;

/** How, and how lately, a person showed who they are. A key carries the proof of whoever made it. */
export interface Proof {
  /** As in an app's `auth_methods`. None for a key that the operator made. */
  methods: string[];
  authTime: Date;
  secondFactorAt: Date | null;
}

export function proofOf({ methods, authTime, secondFactorAt }: Proof): Proof {
  return { methods, authTime, secondFactorAt };
}

type Holder = Proof & { user: Account };

/** Whether the proof will do for a sensitive step: a recent second factor if there is one, else a recent sign-in. */
export function isFresh({ user, authTime, secondFactorAt }: Holder, window: number = STEP_UP_WINDOW): boolean {
  // A guest has nothing else to show.
  if (user.anonymous) return true;
  const provenAt = user.mfaEnabled ? secondFactorAt : authTime;
  return provenAt !== null && provenAt > secondsFromNow(-window);
}

export function requireStepUp(holder: Holder, window?: number): void {
  if (!isFresh(holder, window)) throw new Problem(holder.user.mfaEnabled ? "step_up_second_factor" : "step_up");
}
