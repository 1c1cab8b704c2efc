import { existsSync } from "node:fs";
import { opendir, rm } from "node:fs/promises";
import { DAY, secondsFromNow } from "../clock";
import { dataPath } from "../config/data-dir";
import type { Sweeper } from "../jobs/sweeper";

const KEPT = 30 * DAY;
const BATCH = 1000;
/** As logi names them, by the time of writing. Any other file is the operator's. */
const MAIL_FILE = /^(\d{4}-\d\d-\d\d)T[\d.-]+Z-[0-9a-f]+\.eml$/;

export const sweepMailFiles: Sweeper = async () => {
  if (!existsSync(dataPath("mail"))) return undefined;
  const oldestDay = secondsFromNow(-KEPT).toISOString().slice(0, 10);
  let removed = 0;
  for await (const { name } of await opendir(dataPath("mail"))) {
    const day = MAIL_FILE.exec(name)?.[1];
    if (!day || day >= oldestDay) continue;
    await rm(dataPath("mail", name), { force: true });
    if (++removed === BATCH) return "more";
  }
  return undefined;
};
