import { createSecretKey, hkdfSync, type KeyObject, randomBytes } from "node:crypto";
import { config } from "../config/config";
import { dataPath, keptFile } from "../config/data-dir";
import { parseMasterKey } from "../config/settings";
import { OperatorError } from "../operator-error";
import { processWide } from "../registry";

const MASTER_KEY_FILE = "master.key";

function keptMasterKey(): Buffer {
  const key = parseMasterKey(keptFile(MASTER_KEY_FILE, () => randomBytes(32).toString("base64")));
  if (!key) throw new OperatorError(`${dataPath(MASTER_KEY_FILE)} is damaged; restore it from a backup.`);
  return key;
}

/** One key for each purpose, all derived from the master key. */
export const keys: () => Record<"hash" | "derive" | "seal", KeyObject> = processWide("keys", () => {
  const master = config().masterKey ?? keptMasterKey();
  const derive = (purpose: string): KeyObject =>
    createSecretKey(Buffer.from(hkdfSync("sha256", master, "", `logi ${purpose} v1`, 32)));
  return { hash: derive("hash"), derive: derive("derive"), seal: derive("seal") };
});
