import { existsSync, readFileSync } from "node:fs";
import { totalmem } from "node:os";
import { clusterPath } from "../../platform/db/embedded-cluster";

const MEGABYTE = 1024 * 1024;
/** The line in a new cluster's settings. */
const AS_MADE = /^shared_buffers = 128MB\s+# min 128kB/;
const LEAST_MB = 128;
const MOST_MB = 2048;

/**
 * The size of PostgreSQL's cache, which takes memory only as data fills it: an eighth of the machine's. Nothing if the cluster's
 * own files, given as one text, have chosen a size or include a file that may.
 */
export function buffersFor(memoryBytes: number, settingsText: string): string[] {
  const lines = settingsText.match(/^[ \t]*(shared_buffers|include).*/gim) ?? [];
  if (lines.length > 1 || !lines.every((line) => AS_MADE.test(line))) return [];
  const megabytes = Math.floor(memoryBytes / 8 / MEGABYTE);
  return [`shared_buffers=${Math.min(Math.max(megabytes, LEAST_MB), MOST_MB)}MB`];
}

export function bufferSettings(): string[] {
  const files = ["postgresql.conf", "postgresql.auto.conf"]
    .map((name) => clusterPath(name))
    .filter((path) => existsSync(path));
  // In a container, the limit is what counts.
  return buffersFor(
    Math.min(totalmem(), process.constrainedMemory() || Infinity),
    files.map((path) => readFileSync(path, "utf8")).join("\n"),
  );
}
