import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { freePort, send, until } from "./http";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = join(ROOT, "bin/logi.js");
const CLOCK = join(ROOT, "e2e/support/movable-clock.js");

/** The developer's own settings must not reach a server under test. */
export function cleanEnvironment() {
  const own =
    /^(LOGI_|npm_(lifecycle|package)_|(DATABASE|SMTP|REDIS)_URL$|PORT$|BOOTSTRAP_|APPLE_|GOOGLE_|NODE_ENV$|FORCE_COLOR$)/;
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !own.test(name)));
}

export function newFolder() {
  return mkdtempSync(join(tmpdir(), "logi-test-"));
}

/** A process whose output so far can be read while it runs. */
export function spawnProcess(program, args, { cwd, env }) {
  const child = spawn(program, args, { cwd, env: { ...cleanEnvironment(), ...env }, detached: true });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  const result = once(child, "close").then(([code]) => ({ code, ...output }));
  function interrupt() {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, "SIGINT");
    return result;
  }
  return { output, result, interrupt };
}

export function spawnLogi(args, options) {
  return spawnProcess(process.execPath, [BIN, ...args], options);
}

export function runLogi(args, options) {
  return spawnLogi(args, options).result;
}

/** The built server, as an operator would start it, in a folder of its own unless given one. */
export async function launch({ env = {}, cwd = newFolder(), command } = {}) {
  const port = env.PORT ?? (await freePort());
  const settings = { PORT: port, LOGI_RATE_LIMIT_EXEMPT: "127.0.0.1,::1", ...env };
  const logFile = join(cwd, `output-${port}.log`);
  writeFileSync(logFile, "");
  const [program, ...args] = command ?? [process.execPath, "--import", CLOCK, BIN, "start"];
  const child = spawn(program, args, {
    cwd,
    env: { ...cleanEnvironment(), ...settings },
    stdio: ["ignore", "pipe", "pipe", ...(command ? [] : ["ipc"])],
    detached: true,
  });
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => appendFileSync(logFile, chunk));
  let moved = 0;
  const closed = once(child, "close");
  const isRunning = () => child.exitCode === null && child.signalCode === null;

  await until(async () => {
    const output = readFileSync(logFile, "utf8");
    if (!isRunning()) throw new Error(`logi stopped before it was ready:\n${output}`);
    const health = await send(`http://localhost:${port}/healthz`).catch(() => undefined);
    return health?.status === 200 && output.includes("logi is ready");
  }, "logi to be ready");

  /** Signals the whole process group, as a terminal does, or one process, as a supervisor does. Gives the exit code. */
  async function stop(signal = "SIGINT", { group = true } = {}) {
    if (isRunning()) process.kill(group ? -child.pid : child.pid, signal);
    return (await closed)[0];
  }

  return {
    facts: { port, cwd, settings, logFile },
    pid: child.pid,
    stop,
    async remove() {
      await stop();
      rmSync(cwd, { recursive: true, force: true });
    },
    /** The server's time, in milliseconds. */
    now: () => Date.now() + moved * 1000,
    async moveClock(seconds) {
      moved += seconds;
      child.send(seconds);
      await once(child, "message");
    },
  };
}
