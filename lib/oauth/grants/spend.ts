import { setTimeout as sleep } from "node:timers/promises";
import { now } from "../../platform/clock";
import { prepared } from "../../platform/db/prepared";
import { processWide } from "../../platform/registry";
import { REFRESH_TOKEN_LIFETIME } from "../tokens";

// When the database goes away in the middle of a statement, it may have committed. The app is told to try again, and its
// retry must not look like a replay. No token has left this process, so the spending is taken back.

const RETRY_MS = 200;
/** A statement that was stuck on its way may land a moment after the database is back. */
const ROUNDS = 10;
const MAX_IN_DOUBT = 10_000;

/** Follows a `spent` that gives each grant, the time and the hash of its next refresh token, if it is to have one. */
export const STORE_SUCCESSORS = `stored AS (
  INSERT INTO refresh_tokens (token_hash, grant_id, created_at, expires_at)
  SELECT successor, grant_id, at, at + interval '${REFRESH_TOKEN_LIFETIME} seconds' FROM spent WHERE successor IS NOT NULL)`;

const KEYS = { authorization_codes: "code_hash", refresh_tokens: "token_hash" };

export interface Spending {
  table: keyof typeof KEYS;
  hash: string;
  /** Of the refresh token that it stores. */
  successorHash?: string;
}

const takingBack = (table: Spending["table"]): ReturnType<typeof prepared> =>
  prepared(
    `take back ${table}`,
    `WITH unspent AS (
       UPDATE ${table} SET used_at = NULL WHERE ${KEYS[table]} = $1 AND used_at = $2
         AND NOT EXISTS (SELECT FROM refresh_tokens WHERE token_hash = $3 AND used_at IS NOT NULL)
       RETURNING 1
     ) DELETE FROM refresh_tokens WHERE token_hash = $3 AND EXISTS (SELECT FROM unspent)`,
  );

type Doubt = Spending & { at: string; rounds: number };

const doubts = processWide("spendings in doubt", () => new Map<string, Doubt>());

async function takeBack(doubt: Doubt): Promise<void> {
  await takingBack(doubt.table)(doubt.hash, doubt.at, doubt.successorHash);
  if (++doubt.rounds >= ROUNDS && doubts().get(doubt.hash) === doubt) doubts().delete(doubt.hash);
}

async function settleDoubts(): Promise<void> {
  while (doubts().size > 0) {
    await sleep(RETRY_MS, undefined, { ref: false });
    try {
      for (const doubt of doubts().values()) await takeBack(doubt);
    } catch {
      // The database is still away.
    }
  }
}

/** Runs the statement that spends a code or a refresh token, which marks it with the time that it is given. */
export async function spendOnce<T>(spending: Spending, spend: (at: string) => Promise<T>): Promise<T> {
  const earlier = doubts().get(spending.hash);
  if (earlier) await takeBack(earlier);
  const at = now().toISOString();
  try {
    return await spend(at);
  } catch (failure) {
    const isFirst = doubts().size === 0;
    if (doubts().size < MAX_IN_DOUBT) doubts().set(spending.hash, { ...spending, at, rounds: 0 });
    if (isFirst) void settleDoubts();
    throw failure;
  }
}
