// Times `logi admin import-users` on 100,000 users with hashes, roles and old ids, and reads its peak memory.
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { performance } from "node:perf_hooks";
import { BIN, startServer } from "./support/server.js";

const USERS = 100_000;
const REPORT_PEAK = `data:text/javascript,process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))`;

/** @type {(bytes: number) => string} */
const random = (bytes) => randomBytes(bytes).toString("base64").replace(/=+$/, "");

const logi = await startServer(3930);
try {
  const { client_id } = await logi.api("POST /applications", { application: { name: "Bench", directory: "own" } });
  const rows = Array.from({ length: USERS }, (_, n) => {
    const hash = `$argon2id$v=19$m=19456,t=2,p=1$${random(16)}$${random(32)}`;
    return `person${n}@example.com,Person ${n},true,"${hash}",team${n % 20};user,old-${n}\n`;
  });
  const file = join(logi.cwd, "users.csv");
  writeFileSync(file, `email,name,email_verified,password_hash,roles,id\n${rows.join("")}`);

  for (const outcome of ["created", "unchanged"]) {
    const began = performance.now();
    const command = ["--import", REPORT_PEAK, BIN, "admin", "import-users", file, "--app", client_id, "--json"];
    const child = spawn(process.execPath, command, { cwd: logi.cwd, env: logi.env });
    const [out, err] = await Promise.all([child.stdout.toArray(), child.stderr.toArray(), once(child, "close")]);
    if (JSON.parse(out.join(""))[outcome] !== USERS) throw new Error(`not all ${outcome}: ${out.join("")}`);
    const megabytes = (Number(/peak (\d+)/.exec(err.join(""))?.[1]) * 1024) / 1e6;
    console.log(
      `${USERS} ${outcome} in ${((performance.now() - began) / 1000).toFixed(1)} s, peak ${megabytes.toFixed(0)} MB`,
    );
  }
} finally {
  await logi.stop();
}
