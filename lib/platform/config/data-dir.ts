import { randomBytes } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { errorCode, errorMessage, OperatorError } from "../operator-error";
import { config } from "./config";

export function dataPath(...parts: string[]): string {
  return join(config().dataDir, ...parts);
}

/** A private file of the data folder, written on first use. Two processes that race agree on one value. */
export function keptFile(name: string, create: () => string): string {
  const path = dataPath(name);
  try {
    if (!existsSync(path)) {
      mkdirSync(dataPath(), { recursive: true, mode: 0o700 });
      const draft = `${path}.${randomBytes(6).toString("hex")}`;
      writeFileSync(draft, `${create()}\n`, { mode: 0o600, flush: true });
      try {
        linkSync(draft, path);
      } catch (error) {
        if (errorCode(error) !== "EEXIST") throw error;
      } finally {
        rmSync(draft);
      }
    }
    return readFileSync(path, "utf8").trim();
  } catch (error) {
    if (error instanceof OperatorError) throw error;
    throw new OperatorError(`LOGI_DATA_DIR must be a folder that this user can write to (${errorMessage(error)}).`);
  }
}
