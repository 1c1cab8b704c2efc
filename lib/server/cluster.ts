import cluster, { type Worker } from "node:cluster";
import { once } from "node:events";
import { join } from "node:path";
import { RateLimiterClusterMaster } from "rate-limiter-flexible";
import { log } from "../platform/log";
import { OperatorError } from "../platform/operator-error";
import type { Cleanup } from "./cleanup";
import { packageRoot } from "./package-root";

const READY = "logi worker ready";
/** So that a worker which cannot start does not spin. */
const REPLACE_AFTER_MS = 1000;

export function reportReady(): void {
  process.send?.(READY);
}

function whenReady(worker: Worker): Promise<void> {
  return new Promise((resolve, reject) => {
    worker.on("message", (message) => message === READY && resolve());
    worker.once("exit", () => reject(new OperatorError("A worker process could not start.")));
  });
}

/** Runs `logi start` again in each worker. They share the port, and count rate limits in this process. */
export async function startWorkers(count: number, cleanup: Cleanup): Promise<void> {
  new RateLimiterClusterMaster();
  // `npm start` puts its own arguments in place, so a worker runs the command itself.
  cluster.setupPrimary({ exec: join(packageRoot, "bin/logi.js"), args: ["start"] });
  const workers = new Set<Worker>();
  let isStopping = false;
  const fork = (): Worker => {
    const worker = cluster.fork().on("error", () => undefined);
    workers.add(worker);
    return worker.once("exit", (code, signal) => {
      workers.delete(worker);
      // Ctrl-C reaches every process, and a worker may have gone before this one has heard it.
      setTimeout(() => {
        if (isStopping) return;
        log().error({ code, signal }, "a worker process ended; starting another");
        fork();
      }, REPLACE_AFTER_MS);
    });
  };
  cleanup.add(() => {
    isStopping = true;
    for (const worker of workers) worker.process.kill("SIGTERM");
    return Promise.all([...workers].map((worker) => once(worker, "exit")));
  });
  await Promise.all(Array.from({ length: count }, () => whenReady(fork())));
}
