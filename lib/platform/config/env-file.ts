import { readFileSync } from "node:fs";
import { parseEnv } from "node:util";
import { errorCode, errorMessage, OperatorError } from "../operator-error";

/** Notepad and PowerShell write a byte-order mark, often with UTF-16. */
function encodingOf(bytes: Buffer): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0) return "utf-16be";
  return "utf-8";
}

export function parseEnvFile(bytes: Buffer): NodeJS.Dict<string> {
  let text: string;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw new OperatorError("The .env file is neither UTF-8 nor UTF-16; save it as UTF-8.");
  }
  // Node's parser reads a whole file differently from version to version; on single lines they agree.
  const settings: NodeJS.Dict<string> = {};
  let openQuote: string | undefined;
  let entry = "";
  for (const [index, line] of text.split(/\r\n|\r|\n/).entries()) {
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

export function readEnvFile(path: string): NodeJS.Dict<string> {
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
