import { OperatorError } from "./operator-error";

/** Notepad and PowerShell write a byte-order mark, often with UTF-16. */
function encodingOf(bytes: Buffer): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0) return "utf-16be";
  return "utf-8";
}

/** The text of a file that a person has saved, with \n for every kind of line break. */
export function decodeTextFile(bytes: Buffer, name: string): string {
  const decode = (fatal: boolean): string =>
    new TextDecoder(encodingOf(bytes), { fatal }).decode(bytes).replace(/\r\n?/g, "\n");
  try {
    return decode(true);
  } catch {
    const line = decode(false).split("\uFFFD", 1).join("").split("\n").length;
    throw new OperatorError(`${name} is neither UTF-8 nor UTF-16 (see line ${line}); save it as UTF-8.`);
  }
}
