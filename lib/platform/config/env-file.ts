import { readFileSync } from "node:fs";
import { parseEnv } from "node:util";
import { errorCode, errorMessage, OperatorError } from "../operator-error";
import { decodeTextFile } from "../text-file";

export function parseEnvFile(bytes: Buffer): NodeJS.Dict<string> {
  const text = decodeTextFile(bytes, "The .env file");
  // Node's parser reads a whole file differently from version to version; on single lines they agree.
  const settings: NodeJS.Dict<string> = {};
  let openQuote: string | undefined;
  let entry = "";
  for (const [index, line] of text.split("\n").entries()) {
    if (openQuote) {
      entry += `\n${line}`;
      if (line.includes(openQuote)) openQuote = undefined;
    } else {
      if (/^\s*(#|$)/.test(line)) continue;
      const [, name, value] = /^\s*(?:export\s+)?([\w.-]+)\s*=\s*(.*?)\s*$/.exec(line) ?? [];
      if (name === undefined || value === undefined) {
        throw new OperatorError(`Line ${index + 1} of .env is not a setting; write it as NAME=value.`);
      }
      entry = `${name}=${value}`;
      openQuote = /^(["'`])(?!.*\1)/.exec(value)?.[1];
    }
    if (!openQuote) Object.assign(settings, parseEnv(`${entry}\n`));
  }
  if (openQuote) throw new OperatorError(`${entry.split("=")[0]} in .env opens a quote that is never closed.`);
  return settings;
}

function readEnvFile(path: string): NodeJS.Dict<string> {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    // A Python virtual environment is often a folder of that name.
    if (errorCode(error) === "ENOENT" || errorCode(error) === "EISDIR") return {};
    throw new OperatorError(`The .env file cannot be read (${errorMessage(error)}).`);
  }
  return parseEnvFile(bytes);
}

/** The environment, over the .env file of the working directory. */
export function readEnvironment(): NodeJS.Dict<string> {
  return { ...readEnvFile(".env"), ...process.env };
}
