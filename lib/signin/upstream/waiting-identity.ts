import { z } from "zod";
import { MINUTE } from "../../platform/clock";
import { ticket } from "../../platform/crypto/seal";
import type { Visit } from "../../platform/http/visit";
import { Problem } from "../../platform/problem";
import type { Journey } from "../journey";
import { personSchema } from "./person";

// A provider's account that has no user yet waits in a cookie, while its address is proven or the owner of that
// address gives their second factor. In a URL, a stranger could hand you theirs and have it connected to your account.

const LIFETIME = 30 * MINUTE;
const COOKIE = "upstream_identity";

const waitingSchema = personSchema.extend({
  directoryId: z.string(),
  /** The user who has the same proven address. */
  ownerId: z.string().optional(),
});
const waiting = ticket("waiting identity", LIFETIME, waitingSchema);

export type WaitingIdentity = z.output<typeof waitingSchema>;

export function holdIdentity(visit: Visit, identity: WaitingIdentity): void {
  visit.setCookie(COOKIE, waiting.write(identity), LIFETIME);
}

export function dropIdentity(visit: Visit): void {
  if (visit.cookie(COOKIE)) visit.setCookie(COOKIE, "", 0);
}

export function findWaitingIdentity(visit: Visit, directoryId: string): WaitingIdentity | undefined {
  const identity = waiting.read(visit.cookie(COOKIE));
  return identity?.directoryId === directoryId ? identity : undefined;
}

export function requireWaitingIdentity(visit: Visit, { directoryId }: Journey): WaitingIdentity {
  const identity = findWaitingIdentity(visit, directoryId);
  if (!identity) throw new Problem("challenge_expired");
  return identity;
}
