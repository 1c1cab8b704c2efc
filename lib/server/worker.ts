import { run, type TaskList } from "graphile-worker";
import { escalateDrift } from "../apps/drift/escalate";
import { mailResetLink } from "../lifecycle/password-reset";
import { purgeDeletedUsers } from "../lifecycle/purge";
import { sweepExpired } from "../lifecycle/sweep";
import { rotateSigningKeys } from "../oauth/signing-keys";
import { pool } from "../platform/db/pool";
import { jobLogger } from "../platform/jobs/logger";
import { sendMail } from "../platform/mail/send-mail";
import type { Cleanup } from "./cleanup";

const CONCURRENCY = 4;
const SHUTDOWN_PATIENCE_MS = 2000;

const CRONTAB = `
7 * * * * rotate_signing_keys
17 * * * * sweep_expired
27 * * * * purge_deleted_users
0 9 * * * escalate_scope_drift ?fill=1d
* * * * * release_abandoned_jobs ?max=1`;

/** graphile-worker would leave the jobs of a killed process locked for four hours; no job here takes minutes. */
async function releaseAbandonedJobs(): Promise<void> {
  await pool().query(
    `SELECT graphile_worker.force_unlock_workers(ARRAY(
       SELECT DISTINCT locked_by FROM graphile_worker.jobs WHERE locked_at < now() - interval '2 minutes'))`,
  );
}

export async function startWorker(cleanup: Cleanup): Promise<void> {
  const taskList: TaskList = {
    rotate_signing_keys: rotateSigningKeys,
    sweep_expired: sweepExpired,
    purge_deleted_users: purgeDeletedUsers,
    escalate_scope_drift: escalateDrift,
    release_abandoned_jobs: releaseAbandonedJobs,
  };
  for (const job of [sendMail, mailResetLink]) taskList[job.name] = (payload) => job.run(payload);
  const runner = await run({
    pgPool: pool(),
    taskList,
    crontab: CRONTAB,
    concurrency: CONCURRENCY,
    logger: jobLogger,
    noHandleSignals: true,
    gracefulShutdownAbortTimeout: SHUTDOWN_PATIENCE_MS,
  });
  cleanup.add(() => runner.stop());
}
