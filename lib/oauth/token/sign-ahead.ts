// Tokens are signed while the spending of a code or a refresh token commits, so that the process and the database work at the
// same time. They leave only through the entitlement that they were made for, which a grant type gives up if its spend fails.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Entitlement } from "./entitlement";
import type { IssuedTokens } from "./issue";

/** The first of a group waits for the last one's signatures. */
const MAX_GROUP = 16;

interface Group {
  entitlements: Entitlement[];
  results: Promise<PromiseSettledResult<IssuedTokens>[]>;
}

export class AheadSigner {
  private readonly groups = new WeakMap<Entitlement, Group>();
  private open?: Group;

  constructor(private readonly issue: (entitlement: Entitlement) => Promise<IssuedTokens>) {}

  /** Calls that came together are answered together. Their apps' next calls then come together too, and share statements. */
  private newGroup(): Group {
    const entitlements: Entitlement[] = [];
    // By the next turn the spends have been sent.
    const results = nextTurn().then(() => {
      if (this.open?.entitlements === entitlements) this.open = undefined;
      return Promise.allSettled(entitlements.map((each) => this.issue(each)));
    });
    return { entitlements, results };
  }

  begin(entitlement: Entitlement): void {
    if (!this.open || this.open.entitlements.length === MAX_GROUP) this.open = this.newGroup();
    this.open.entitlements.push(entitlement);
    this.groups.set(entitlement, this.open);
  }

  /** The tokens that were signed ahead for this very entitlement, or else new ones. */
  async tokensFor(entitlement: Entitlement): Promise<IssuedTokens> {
    const group = this.groups.get(entitlement);
    const result = group && (await group.results)[group.entitlements.indexOf(entitlement)];
    if (!result) return this.issue(entitlement);
    if (result.status === "rejected") throw result.reason;
    return result.value;
  }
}
