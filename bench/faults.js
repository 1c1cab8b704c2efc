// Breaks one thing after another under load, on loopback, and exits with 1 if a caller is wronged or anything is lost.
// Arguments choose some faults by a part of their names: `node bench/faults.js PostgreSQL SMTP`.
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { loadFlows } from "./faults/flows.js";
import { startRedis, startSmtp } from "./faults/services.js";
import { Tally, Traffic } from "./faults/traffic.js";
import { openConnection } from "./support/load.js";
import { startPopulated } from "./support/logi.js";
import { printTable, verdict } from "./support/table.js";

const PORT = 3945;
const REDIS_PORT = 3946;
const SMTP_PORT = 3947;
const FLOODERS = 600;
const HANG_MS = 18_000;
const MAIL_PATIENCE_SECONDS = 240;

/** @type {Map<string, string>} */
const mailed = new Map();
const flows = await loadFlows();
let stopRedis = await startRedis(REDIS_PORT);
let stopSmtp = await startSmtp(SMTP_PORT, mailed);
const env = { REDIS_URL: `redis://127.0.0.1:${REDIS_PORT}`, SMTP_URL: `smtp://127.0.0.1:${SMTP_PORT}`, ...flows.env };
const logi = await startPopulated(PORT, { users: 10_000, signedIn: 100, env });
// A fault can cut off the reply to a refresh, which is then sent again.
await logi.api(`PATCH /applications/${logi.appId}`, { application: { refresh_grace_seconds: 60 } });

async function freezePostgres() {
  const postmaster = logi.postgresPid();
  const pids = [
    postmaster,
    ...execFileSync("pgrep", ["-P", String(postmaster)], { encoding: "utf8" })
      .trim()
      .split("\n"),
  ];
  execFileSync("kill", ["-STOP", ...pids.map(String)]);
  await sleep(20_000).finally(() => execFileSync("kill", ["-CONT", ...pids.map(String)]));
}

/** @type {(tally: Tally) => Promise<void>} */
async function floodPasswords({ wrong }) {
  const until = Date.now() + 10_000;
  const origin = `http://localhost:${PORT}`;
  const statuses = new Set();
  const guess = async () => {
    const { send, close } = await openConnection(PORT);
    while (Date.now() < until) {
      const headers = { origin, accept: "application/json", "x-forwarded-for": `10.${[...randomBytes(3)].join(".")}` };
      const form = { email: `${randomBytes(8).toString("hex")}@example.com`, password: "a wrong guess" };
      const { status } = await send("/session", { headers, form }).catch(() => ({ status: "no answer" }));
      statuses.add(status);
      if (status === "no answer") break;
      if (status === 503) await sleep(1000);
    }
    close();
  };
  await Promise.all(Array.from({ length: FLOODERS }, guess));
  if ([...statuses].some((status) => status !== 401 && status !== 503)) wrong.push(`the flood got ${[...statuses]}`);
}

/** @type {Record<string, (tally: Tally) => unknown>} */
const FAULTS = {
  None: () => sleep(5000),
  SIGTERM: async ({ wrong }) => {
    if ((await logi.restart("SIGTERM")) !== 0) wrong.push("the exit code was not 0");
  },
  "`kill -9`": () => logi.restart("SIGKILL"),
  "PostgreSQL restarts": () => process.kill(logi.postgresPid(), "SIGINT"),
  "PostgreSQL crashes": () => process.kill(logi.postgresPid(), "SIGQUIT"),
  "PostgreSQL freezes for 20 s": freezePostgres,
  "Redis is gone for 5 s": async () => {
    await stopRedis().then(() => sleep(5000));
    stopRedis = await startRedis(REDIS_PORT);
  },
  "SMTP is gone for 5 s": async () => {
    await sleep(5000, stopSmtp());
    stopSmtp = await startSmtp(SMTP_PORT, mailed);
  },
  [`${FLOODERS} connections guess passwords`]: floodPasswords,
};

const words = process.argv.slice(2);
const chosen = Object.entries(FAULTS).filter(
  ([name]) => words.length === 0 || words.some((word) => name.includes(word)),
);

try {
  if (chosen.length === 0) throw new Error(`The faults are: ${Object.keys(FAULTS).join("; ")}`);
  const { client_id } = await logi.api("POST /applications", { application: { name: "Own", directory: "own" } });
  await flows.start({ port: PORT, adminKey: logi.key, mailed });
  const traffic = new Traffic(logi.work, client_id);
  const rows = [];
  await sleep(5000);
  for (const [name, cause] of chosen) {
    console.error(`${name}...`);
    const tally = new Tally();
    traffic.tally = tally;
    flows.countIn(tally);
    const began = Date.now();
    await cause(tally);
    const rate = (tally.refreshes * 1000) / Math.max(Date.now() - began, 1);
    await sleep(6000);
    const { refreshes } = tally;
    await sleep(1000);
    if (tally.refreshes === refreshes) tally.wrong.push("service has not returned");
    const { finished, interrupted } = await flows.audit();
    if (tally.slowest.ms > HANG_MS) tally.wrong.push(`a request hung: ${tally.slowest.what}`);
    for (const wrong of tally.wrong.slice(0, 10)) console.error(`  ${wrong}`);
    rows.push({
      Fault: name,
      "Refreshes a second": Date.now() - began > 11_000 ? rate.toFixed(0) : "",
      "Flows finished": String(finished),
      "Flows begun again": String(interrupted),
      "503s": String(tally.unavailable),
      Slowest: `${(tally.slowest.ms / 1000).toFixed(1)} s`,
      "Wrong answers": verdict(String(tally.wrong.length), tally.wrong.length === 0),
    });
  }
  await Promise.all([traffic.stop(), flows.stop()]);
  printTable(rows);

  const { registered } = traffic;
  const { invited } = flows;
  /** @type {(addresses: string[]) => number} */
  const unmailed = (addresses) => addresses.filter((email) => !mailed.has(email)).length;
  for (let waited = 0; unmailed([...registered, ...invited]) > 0 && waited < MAIL_PATIENCE_SECONDS; waited++) {
    await sleep(1000);
  }
  const { rowCount } = await logi.withSql((sql) =>
    sql.query("SELECT FROM emails WHERE address = ANY($1)", [registered]),
  );
  const summary = `${registered.length} acknowledged, ${rowCount} stored, ${registered.length - unmailed(registered)} mailed`;
  console.log(
    `Registrations: ${verdict(summary, registered.length > 0 && rowCount === registered.length && !unmailed(registered))}`,
  );
  const invitations = `${invited.length} acknowledged, ${invited.length - unmailed(invited)} mailed`;
  console.log(`Invitations: ${verdict(invitations, invited.length > 0 && !unmailed(invited))}`);
} finally {
  await flows.stop();
  await logi.stop();
  stopSmtp();
  await stopRedis();
}
