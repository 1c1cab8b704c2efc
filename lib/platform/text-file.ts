import { OperatorError } from "./operator-error";
import { encodingOf } from "./text-encoding";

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
