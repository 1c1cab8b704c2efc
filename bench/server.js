import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { root } from "../scripts/steps.js";

export const BIN = join(root, "bin/logi.js");

/**
 * The built logi on loopback, with data of its own and an admin.
 * @param {number} port
 * @returns {Promise<{ cwd: string, env: NodeJS.ProcessEnv, api: (route: string, body?: object) => Promise<any>, stop: () => Promise<void> }>}
 */
export async function startServer(port) {
  const cwd = mkdtempSync(join(tmpdir(), "logi-bench-"));
  /** @type {NodeJS.ProcessEnv} */
  const env = {
    NODE_ENV: "production",
    PATH: process.env.PATH,
    PORT: String(port),
    LOGI_RATE_LIMIT_EXEMPT: "127.0.0.1,::1",
  };
  const child = spawn(process.execPath, [BIN, "start"], { cwd, env, stdio: ["ignore", "ignore", "inherit"] });
  const closed = once(child, "close");
  while (!(await fetch(`http://localhost:${port}/healthz`).catch(() => undefined))?.ok) {
    if (child.exitCode !== null) throw new Error("logi stopped before it was ready; has it been built?");
    await sleep(50);
  }
  /** @type {(...args: string[]) => any} */
  const admin = (...args) =>
    JSON.parse(
      execFileSync(process.execPath, [BIN, "admin", ...args, "--email", "bench@example.com", "--json"], {
        cwd,
        env,
      }).toString(),
    );
  admin("create-user", "--password", "a password for the bench", "--role", "admin");
  const headers = { authorization: `Bearer ${admin("create-key").key}`, "content-type": "application/json" };
  return {
    cwd,
    env,
    async api(route, body) {
      const [method, path] = route.split(" ");
      const reply = await fetch(`http://localhost:${port}/api/v1${path}`, {
        method,
        headers,
        body: JSON.stringify(body),
      });
      if (!reply.ok) throw new Error(`${route}: ${await reply.text()}`);
      return reply.json();
    },
    async stop() {
      child.kill("SIGINT");
      await closed;
      rmSync(cwd, { recursive: true, force: true });
    },
  };
}
