import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { config } from "../../platform/config/config";

import { clusterPath, type PostmasterFile, readPostmasterFile } from "../../platform/db/embedded-cluster";
import { fromInside, spawnOptions, type SystemAccount } from "./account";
import { logPath } from "./log-file";
import { bufferSettings } from "./buffers";

/** Above the highest process id of Linux and of macOS. */
const NO_SUCH_PID = 4_194_305;
const CONNECTIONS_PER_PROCESS = 32;
const UNFINISHED_FILE_MS = 2000;

/** Tells this cluster's server from any other, even from that of the folder which this one was copied from. */
function clusterMark(): string {
  const { dev, ino } = statSync(clusterPath());
  return `cluster_name=logi-${dev}-${ino}.`;
}

function commandLine(pid: number): string {
  if (process.platform !== "linux") {
    return spawnSync("ps", ["-ww", "-p", String(pid), "-o", "command="], { encoding: "utf8" }).stdout ?? "";
  }
  try {
    return readFileSync(`/proc/${pid}/cmdline`, "utf8");
  } catch {
    return "";
  }
}

export function isOurPostmaster(pid: number): boolean {
  return pid > 0 && commandLine(pid).includes(clusterMark());
}

export function runningPostmaster(): PostmasterFile | undefined {
  const file = readPostmasterFile();
  return file && isOurPostmaster(file.pid) ? file : undefined;
}

/**
 * After a crash, the pid in the lock file may be a zombie's or have gone to another process, and PostgreSQL would
 * refuse to start. Only the pid is struck out: the rest lets PostgreSQL check that no old backend is still writing.
 */
function disownStaleLock(): void {
  const path = clusterPath("postmaster.pid");
  const file = readPostmasterFile();
  if (!file || isOurPostmaster(file.pid)) return;
  if (file.pid > 0) writeFileSync(path, readFileSync(path, "utf8").replace(/^\d+/, String(NO_SUCH_PID)));
  else if (statSync(path).mtimeMs < Date.now() - UNFINISHED_FILE_MS) rmSync(path);
}

/** In a process group of its own, so that Ctrl-C reaches logi first and requests in flight keep their database. */
export function spawnPostmaster(binaries: string, account: SystemAccount, port: number): ChildProcess {
  disownStaleLock();
  const settings = [
    clusterMark(),
    "listen_addresses=127.0.0.1",
    "unix_socket_directories=",
    `max_connections=${100 + CONNECTIONS_PER_PROCESS * config().workers}`,
    ...bufferSettings(),
    // Failed statements, and the values in them, stay out of the log.
    "log_min_error_statement=panic",
    "log_error_verbosity=terse",
    "log_checkpoints=off",
  ];
  const args = ["-D", fromInside(account, clusterPath()), "-p", String(port), ...settings.flatMap((s) => ["-c", s])];
  const output = openSync(logPath(), "a", 0o600);
  const child = spawn(join(binaries, "postgres"), args, {
    ...spawnOptions(account, clusterPath()),
    detached: true,
    stdio: ["ignore", output, output],
  });
  closeSync(output);
  child.on("error", (error) => writeFileSync(logPath(), `FATAL: ${error.message}\n`, { flag: "a" })).unref();
  return child;
}

export function lastComplaint(): string {
  const lines = readFileSync(logPath(), "utf8").trim().split("\n").slice(-20);
  const complaint = lines.findLast((line) => /FATAL|PANIC/.test(line)) ?? lines.at(-1) ?? "";
  return `${complaint.replace(/^.*(FATAL|PANIC):\s*/, "")}; see ${logPath()}`;
}
