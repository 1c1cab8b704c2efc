// Times `npm start` in a fresh clone of the last commit: once from nothing, then five times more.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { root } from "../scripts/steps.js";

const PORT = "3917";
const LATER_STARTS = 5;

/**
 * @param {string} cwd
 * @returns {Promise<number>} seconds
 */
async function timeStart(cwd) {
  const began = Date.now();
  const child = spawn("npm", ["start"], { cwd, env: { ...process.env, PORT }, detached: true });
  const closed = once(child, "close");
  child.stdout.resume();
  child.stderr.pipe(process.stderr);
  while (!(await fetch(`http://localhost:${PORT}/healthz`).catch(() => undefined))?.ok) {
    if (child.exitCode !== null) throw new Error("logi stopped before it was ready");
    await sleep(25);
  }
  const seconds = (Date.now() - began) / 1000;
  process.kill(-Number(child.pid), "SIGINT");
  await closed;
  return seconds;
}

const clone = mkdtempSync(join(tmpdir(), "logi-bench-"));
try {
  execFileSync("git", ["clone", "--quiet", root, clone]);
  console.log(`first start: ${(await timeStart(clone)).toFixed(0)} s`);
  const later = [];
  while (later.length < LATER_STARTS) later.push(await timeStart(clone));
  const sorted = later.sort((a, b) => a - b).map((seconds) => seconds.toFixed(1));
  console.log(`later starts: median ${sorted[(LATER_STARTS - 1) / 2]} s (${sorted[0]} to ${sorted.at(-1)})`);
} finally {
  rmSync(clone, { recursive: true, force: true });
}
