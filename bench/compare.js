// logi beside the oidc-provider package, in rounds that alternate which goes first. Arguments choose jobs by name.
import { verify } from "@node-rs/argon2";
import { startPeer } from "./peer/start.js";
import { drive, quantile } from "./support/load.js";
import { signingIn, startPopulated } from "./support/logi.js";
import { PASSWORD, passwordHash } from "./support/people.js";
import { printTable, verdict } from "./support/table.js";

const [PORT, PEER_PORT, USERS, SIGNED_IN] = [3940, 3941, 10_000, 500];
const [ROUNDS, SECONDS, CODES] = [Number(process.env.ROUNDS ?? 5), 4, 3000];

/** @typedef {import("./support/load.js").Run} Run */
/** @typedef {import("./support/work.js").Work} Work */

/** @type {(work: Work, job: "refresh" | "userinfo" | "introspect" | "authorize") => () => Promise<Run>} */
const timed = (work, job) => () => drive(work.port, work[job], { seconds: SECONDS });

/** @type {(work: Work) => () => Promise<Run>} */
const exchanging = (work) => async () => {
  await drive(work.port, work.authorize, { count: CODES - work.codes.length });
  return drive(work.port, work.exchange, { count: CODES });
};

/** @type {(runs: Run[]) => string} */
function describe(runs) {
  const [rate, times] = [quantile(runs.map((run) => run.rate)), runs.flatMap((run) => run.times)];
  return `${rate.toFixed(0)}/s, ${quantile(times).toFixed(1)} ms, ${quantile(times, 0.99).toFixed(1)} ms`;
}

const logi = await startPopulated(PORT, { users: USERS, signedIn: SIGNED_IN });
try {
  const peer = await startPeer(PEER_PORT, logi, USERS);
  const bareHash = async () => {
    if (!(await verify(passwordHash, PASSWORD))) throw new Error("the hash does not match");
  };
  /** @type {[string, number, () => Promise<Run>, () => Promise<Run>][]} */
  const jobs = [
    ["refresh grant", 1.5, timed(logi.work, "refresh"), timed(peer.jwt, "refresh")],
    ["code exchange", 1.5, exchanging(logi.work), exchanging(peer.jwt)],
    ["userinfo", 2, timed(logi.work, "userinfo"), timed(peer.opaque, "userinfo")],
    ["introspection", 2, timed(logi.work, "introspect"), timed(peer.opaque, "introspect")],
    ["authorize", 1, timed(logi.work, "authorize"), timed(peer.opaque, "authorize")],
    [
      "password, against bare Argon2id",
      0.7,
      () => drive(PORT, signingIn(PORT, logi.others), { seconds: SECONDS }),
      () => drive(PORT, bareHash, { seconds: SECONDS }),
    ],
  ];
  const rows = [];
  for (const [name, target, ...sides] of jobs) {
    if (process.argv.length > 2 && !process.argv.slice(2).some((word) => name.includes(word))) continue;
    console.error(`${name}...`);
    /** @type {[Run[], Run[]]} */
    const runs = [[], []];
    // Round 0 warms both up.
    for (let round = 0; round <= ROUNDS; round++) {
      for (const side of round % 2 ? /** @type {const} */ ([0, 1]) : /** @type {const} */ ([1, 0])) {
        const run = await sides[side]();
        if (round > 0) runs[side].push(run);
      }
    }
    const ratios = runs[0].map(({ rate }, round) => rate / (runs[1][round]?.rate ?? NaN));
    const [ratio, lowest, highest] = [quantile(ratios), Math.min(...ratios), Math.max(...ratios)];
    rows.push({
      Work: name,
      "logi: rate, median, p99": describe(runs[0]),
      "Peer: rate, median, p99": describe(runs[1]),
      "Ratio (lowest–highest)": `${ratio.toFixed(2)} (${lowest.toFixed(2)}–${highest.toFixed(2)})`,
      Target: verdict(String(target), ratio >= target),
    });
  }
  for (const work of [logi.work, peer.jwt]) await work.verifyNewestTokens();
  peer.stop();
  printTable(rows);
} finally {
  await logi.stop();
}
