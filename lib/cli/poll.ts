import { setTimeout as sleep } from "node:timers/promises";
import { Refused, Unreachable } from "./remote";

/** Repeats `step` for good, through a restart of the server. It gives true when there is more to do at once. */
export async function poll(intervalMs: number, step: () => Promise<boolean>): Promise<never> {
  process.on("SIGINT", () => process.exit(0));
  for (let isAway = false; ;) {
    try {
      const hasMore = await step();
      isAway = false;
      if (hasMore) continue;
    } catch (failure) {
      if (!(failure instanceof Unreachable || (failure instanceof Refused && failure.status >= 500))) throw failure;
      if (!isAway) process.stderr.write("The server is away. Waiting for it...\n");
      isAway = true;
    }
    await sleep(intervalMs);
  }
}
