import { spawnSync } from "node:child_process";
import { chownSync, statSync } from "node:fs";
import { dataPath } from "../../platform/config/data-dir";
import { OperatorError } from "../../platform/operator-error";

/** Whom PostgreSQL runs as when logi runs as root, which PostgreSQL refuses to be. Empty for any other user. */
export interface SystemAccount {
  uid?: number;
  gid?: number;
}

function lookUp(name: string): SystemAccount | undefined {
  const [uid, gid] = ["-u", "-g"].map((flag) => Number(spawnSync("id", [flag, name], { encoding: "utf8" }).stdout));
  return uid && gid ? { uid, gid } : undefined;
}

export function postgresAccount(): SystemAccount {
  if (process.getuid?.() !== 0) return {};
  for (const path of [dataPath("postgres"), dataPath()]) {
    const owner = statSync(path, { throwIfNoEntry: false });
    if (owner?.uid) return { uid: owner.uid, gid: owner.gid };
  }
  const account = lookUp("postgres") ?? lookUp("nobody");
  if (account) return account;
  throw new OperatorError("PostgreSQL cannot run as root; add a user named postgres, or set DATABASE_URL.");
}

export function giveTo({ uid, gid }: SystemAccount, path: string): void {
  if (uid !== undefined && gid !== undefined) chownSync(path, uid, gid);
}

/**
 * How a child that was started in `folder` can name it. The account may not be allowed through the folders above,
 * such as a 0700 home; Linux lets a process reach its own working directory regardless.
 */
export function fromInside(account: SystemAccount, folder: string): string {
  return account.uid !== undefined && process.platform === "linux" ? "/proc/self/cwd" : folder;
}

/** PostgreSQL gets none of logi's environment, which holds secrets and perhaps the PG* settings of another server. */
export function spawnOptions(
  account: SystemAccount,
  cwd: string,
): SystemAccount & { cwd: string; env: NodeJS.ProcessEnv } {
  return { ...account, cwd, env: { LC_ALL: "C", NODE_ENV: "production" } };
}
