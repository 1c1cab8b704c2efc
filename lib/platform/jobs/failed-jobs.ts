import { DAY, secondsFromNow } from "../clock";
import { db } from "../db/client";
import type { Sweeper } from "./sweeper";

const KEPT = 7 * DAY;
const BATCH = 1000;

/** graphile-worker deletes a job that succeeds, and keeps one that has used up its attempts for ever. */
export const sweepFailedJobs: Sweeper = async () => {
  const removed = await db().$executeRaw`
    SELECT FROM graphile_worker.complete_jobs(ARRAY(
      SELECT id FROM graphile_worker.jobs
      WHERE attempts >= max_attempts AND locked_at IS NULL AND updated_at < ${secondsFromNow(-KEPT)} LIMIT ${BATCH}))`;
  return removed === BATCH ? "more" : undefined;
};
