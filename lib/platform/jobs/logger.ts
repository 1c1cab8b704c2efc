import { Logger } from "graphile-worker";
import { log } from "../log";

/** graphile-worker's messages in logi's log, without its metadata, which holds whole jobs. */
export const jobLogger = new Logger(() => (level, message) => {
  const severity: string = level;
  const [firstLine = ""] = message.split("\n");
  log()[severity === "error" || severity === "warning" ? "warn" : "debug"](`[jobs] ${firstLine}`);
});
