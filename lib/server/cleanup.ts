import { setTimeout as sleep } from "node:timers/promises";
import { log } from "../platform/log";

const STEP_PATIENCE_MS = 20_000;

/** What has been started, to be stopped in the opposite order. */
export class Cleanup {
  private readonly steps: (() => unknown)[] = [];

  add(step: () => unknown): void {
    this.steps.push(step);
  }

  /** A step that fails or hangs does not keep the later ones from running. */
  async run(): Promise<void> {
    for (let step = this.steps.pop(); step; step = this.steps.pop()) {
      try {
        await Promise.race([step(), sleep(STEP_PATIENCE_MS)]);
      } catch (error) {
        log().warn({ err: error }, "a step of shutting down failed");
      }
    }
  }
}
