import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { spawnOptions, type SystemAccount } from "./account";

/** That of the npm package too: a data folder opens only in the major version that made it. */
const MAJOR = 18;
/** Debian and Ubuntu keep the server off PATH. */
const DEBIAN_FOLDER = `/usr/lib/postgresql/${MAJOR}/bin`;
const PATIENCE_MS = 5000;

/** `initdb --show` changes nothing, and fails unless a `postgres` of its own version is beside it. */
function isUsable(folder: string, account: SystemAccount): boolean {
  const initdb = join(folder, "initdb");
  if (!isAbsolute(folder) || !existsSync(initdb)) return false;
  const { status, stderr } = spawnSync(initdb, ["--show", "--pgdata", "unused"], {
    ...spawnOptions(account, "/"),
    encoding: "utf8",
    timeout: PATIENCE_MS,
  });
  if (status !== 0 || !new RegExp(`^VERSION=${MAJOR}\\.`, "m").test(stderr)) return false;
  const share = /^share_path=(.+)$/m.exec(stderr)?.[1];
  // Some systems package the extensions apart, and the search indexes need this one.
  return share !== undefined && existsSync(join(share, "extension/pg_trgm.control"));
}

/** The folder of the machine's own PostgreSQL, if it has one that the account can run on logi's data. */
export function installedBinaries(account: SystemAccount): string | undefined {
  return [...(process.env.PATH ?? "").split(delimiter), DEBIAN_FOLDER].find((folder) => isUsable(folder, account));
}
