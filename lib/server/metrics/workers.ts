import cluster from "node:cluster";
import { randomUUID } from "node:crypto";
import { AggregatorRegistry, register } from "prom-client";
import { z } from "zod";

// With LOGI_WORKERS, a scrape reaches one worker, and only the primary can ask them all.

const PATIENCE_MS = 6000;
const envelope = z.object({ scrape: z.string(), text: z.string().optional() });

/** Every process of the cluster calls this once. */
export function shareMetrics(): void {
  const all = new AggregatorRegistry();
  if (cluster.isWorker) return;
  cluster.on("message", (worker, message) => {
    const scrape = envelope.safeParse(message).data?.scrape;
    if (!scrape) return;
    const answer = (text?: string): boolean => worker.send({ scrape, text }, () => undefined);
    all.clusterMetrics().then(answer, () => answer());
  });
}

/** Undefined if a worker did not answer. */
export function processMetrics(): Promise<string | undefined> {
  if (cluster.isPrimary) return register.metrics();
  const scrape = randomUUID();
  return new Promise((resolve) => {
    const finish = (text?: string): void => {
      process.off("message", hear);
      resolve(text);
    };
    const hear = (message: unknown): void => {
      const answer = envelope.safeParse(message).data;
      if (answer?.scrape === scrape) finish(answer.text);
    };
    process.on("message", hear).send?.({ scrape });
    setTimeout(finish, PATIENCE_MS).unref();
  });
}
