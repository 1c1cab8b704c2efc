// Tokens are signed while the spending of a code or a refresh token commits, so that the process and the database work at the
// same time. They leave only through the entitlement that they were made for, which a grant type gives up if its spend fails.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Entitlement } from "./entitlement";
import { type IssuedTokens, issueTokens } from "./issue";

/** The first of a group waits for the last one's signatures. */
const MAX_GROUP = 16;

interface Group {
  entitlements: Entitlement[];
  results: Promise<PromiseSettledResult<IssuedTokens>[]>;
}

const groups = new WeakMap<Entitlement, Group>();
let open: Group | undefined;

/** Calls that came together are answered together. Their apps' next calls then come together too, and share statements. */
function newGroup(): Group {
  const entitlements: Entitlement[] = [];
  // By the next turn the spends have been sent.
  const results = nextTurn().then(() => {
    if (open?.entitlements === entitlements) open = undefined;
    return Promise.allSettled(entitlements.map((each) => issueTokens(each)));
  });
  return { entitlements, results };
}

export function signAhead(entitlement: Entitlement): void {
  if (!open || open.entitlements.length === MAX_GROUP) open = newGroup();
  open.entitlements.push(entitlement);
  groups.set(entitlement, open);
}

/** The tokens that were signed ahead for this very entitlement, or else new ones. */
export async function tokensFor(entitlement: Entitlement): Promise<IssuedTokens> {
  const group = groups.get(entitlement);
  const result = group && (await group.results)[group.entitlements.indexOf(entitlement)];
  if (!result) return issueTokens(entitlement);
  if (result.status === "rejected") throw result.reason;
  return result.value;
}
