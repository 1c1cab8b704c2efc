import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { z } from "zod";
import { errorCode, OperatorError } from "../platform/operator-error";

/** A key is kept under its server's URL, and so is never sent to another. */
const schema = z.object({ current: z.string().optional(), keys: z.record(z.string(), z.string()) });
export type Credentials = z.output<typeof schema>;

function path(): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "logi", "credentials.json");
}

export function readCredentials(): Credentials {
  try {
    return schema.parse(JSON.parse(readFileSync(path(), "utf8")));
  } catch (error) {
    if (errorCode(error) === "ENOENT") return { keys: {} };
    throw new OperatorError(`${path()} cannot be read; delete it and run \`logi login\`.`);
  }
}

/** Without a key, forgets the server's. */
export function saveKey(url: string, key: string | undefined): void {
  const { current, keys } = readCredentials();
  const draft = `${path()}.${process.pid}`;
  mkdirSync(dirname(draft), { recursive: true, mode: 0o700 });
  writeFileSync(draft, JSON.stringify({ current: key ? url : current, keys: { ...keys, [url]: key } }), {
    mode: 0o600,
  });
  renameSync(draft, path());
}
