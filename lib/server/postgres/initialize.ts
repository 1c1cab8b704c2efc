import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { dataPath } from "../../platform/config/data-dir";
import { CLUSTER_USER, clusterPassword, clusterPath } from "../../platform/db/embedded-cluster";
import { errorMessage, OperatorError } from "../../platform/operator-error";
import { fromInside, giveTo, spawnOptions, type SystemAccount } from "./account";

/** Makes the cluster beside its place and then moves it in, so that an interrupted first start leaves no half. */
export async function initializeCluster(binaries: string, account: SystemAccount): Promise<void> {
  if (existsSync(clusterPath("PG_VERSION"))) return;
  const draft = mkdtempSync(dataPath("postgres.draft-"));
  try {
    writeFileSync(join(draft, "password"), clusterPassword(), { mode: 0o600 });
    giveTo(account, draft);
    giveTo(account, join(draft, "password"));
    const args = [
      ...["--pgdata", join(fromInside(account, draft), "data"), "--username", CLUSTER_USER, "--pwfile", "password"],
      ...["--auth", "scram-sha-256", "--encoding", "UTF8", "--locale", "C"],
      ...["--locale-provider", "builtin", "--builtin-locale", "C.UTF-8"],
    ];
    await promisify(execFile)(join(binaries, "initdb"), args, spawnOptions(account, draft));
    renameSync(join(draft, "data"), clusterPath());
  } catch (error) {
    // Another process may have been quicker.
    if (existsSync(clusterPath("PG_VERSION"))) return;
    const cause = errorMessage(error).trim().split("\n").at(-1);
    throw new OperatorError(`The embedded database could not be created in ${clusterPath()} (${cause}).`);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}
