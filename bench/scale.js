// logi with 1,000,000 users and 5,000,000 refresh tokens, against a second one with a tenth of that. Each call is for
// someone drawn from all of them.
import { randomBytes } from "node:crypto";
import { performance } from "node:perf_hooks";
import { drive, quantile } from "./support/load.js";
import { startPopulated } from "./support/logi.js";
import { drawingFrom, seedingEveryone } from "./support/population.js";
import { alternate, exchanging, repeating, timed } from "./support/rounds.js";
import { printTable, verdict } from "./support/table.js";
import { take } from "./support/work.js";

const USERS = Number(process.env.USERS ?? 1_000_000);
const ASKS = 30;
/** Userinfo and introspection go round this many access tokens, which is three times as many as logi remembers signatures of. */
const ACCESS_TOKENS = Math.min(12_000, USERS / 40);
const MASTER_KEY = randomBytes(32);

/** @typedef {Awaited<ReturnType<typeof startPopulated>>} Logi */

/** @type {Record<string, (logi: Logi, person: import("./support/people.js").Person) => string>} */
const LISTS = {
  "All users": () => "/admin/users?",
  "Users by email": (_, { email }) => `/admin/users?q=${email}`,
  "Users by a part of one": (_, { email }) => `/admin/users?q=${email.slice(1, 8)}`,
  "Users by a common name": () => "/admin/users?q=haneul",
  "An app's users": ({ appId }) => `/applications/${appId}/users?`,
  "An app's users by email": ({ appId }, { email }) => `/applications/${appId}/users?q=${email}`,
  "An app's users by a common name": ({ appId }) => `/applications/${appId}/users?q=okafor`,
  "The audit log": () => "/admin/audit_events?",
  "The audit log of one user": (_, { id }) => `/admin/audit_events?user=${id}`,
  "An app's request log": ({ appId }) => `/applications/${appId}/requests?`,
};

/** @type {(logi: Logi, pathOf: (typeof LISTS)[string]) => Promise<number>} */
async function timeList(logi, pathOf) {
  const path = pathOf(logi, take(logi.others));
  const began = performance.now();
  const page = await logi.api(`GET ${path}`);
  if (!Object.values(page).some((rows) => Array.isArray(rows) && rows.length > 0))
    throw new Error(`${path} found nothing`);
  return performance.now() - began;
}

/** @type {(logi: Logi) => Promise<Record<string, import("./support/rounds.js").Side>>} */
async function sidesOf({ work, users }) {
  const nextToken = drawingFrom(users);
  const nextVisitor = drawingFrom(users);
  /** @type {import("./support/load.js").Step} */
  const refresh = (send) => work.refreshOf(send, nextToken());
  /** @type {import("./support/load.js").Step} */
  const authorize = (send) => work.authorizeAs(send, nextVisitor().person);
  work.kept = ACCESS_TOKENS;
  await drive(work.port, refresh, { count: ACCESS_TOKENS });
  return {
    userinfo: timed(work, "userinfo"),
    introspection: timed(work, "introspect"),
    refresh: repeating(work.port, refresh),
    "code exchange": exchanging(work, authorize),
    authorize: repeating(work.port, authorize),
  };
}

/** @type {Logi[]} */
const servers = [];
try {
  for (const users of [USERS, USERS / 10]) {
    console.error(`seeding ${users} users...`);
    const env = { LOGI_MASTER_KEY: MASTER_KEY.toString("base64") };
    const seed = seedingEveryone(users, MASTER_KEY);
    servers.push(await startPopulated(3942 + servers.length, { users, signedIn: 50, env, seed }));
  }
  const [large, small] = /** @type {[Logi, Logi]} */ (servers);
  const lists = [];
  for (const [name, pathOf] of Object.entries(LISTS)) {
    const pairs = [];
    while (pairs.length < ASKS)
      pairs.push({ large: await timeList(large, pathOf), small: await timeList(small, pathOf) });
    const slow = quantile(pairs.map((pair) => pair.large));
    const quick = quantile(pairs.map((pair) => pair.small));
    const times = { Large: `${slow.toFixed(1)} ms`, Small: `${quick.toFixed(1)} ms`, Ratio: (slow / quick).toFixed(2) };
    lists.push({ List: name, ...times, Target: verdict("at most 2", slow <= 2 * quick) });
  }
  printTable(lists);

  const rates = [];
  const ofLarge = await sidesOf(large);
  const ofSmall = await sidesOf(small);
  for (const [job, side] of Object.entries(ofLarge)) {
    const { first, second, ratio, spread } = await alternate(side, /** @type {typeof side} */ (ofSmall[job]));
    rates.push({ Work: job, Large: first, Small: second, Ratio: spread, Target: verdict("0.85", ratio >= 0.85) });
  }
  printTable(rates);
} finally {
  for (const server of servers) await server.stop();
}
