import { randomInt } from "node:crypto";

/** RFC 8628 §6.1: no vowels, so no words, and nothing that looks like a digit. Eight of them are 34 bits. */
const LETTERS = "BCDFGHJKLMNPQRSTVWXZ";
const SHAPE = new RegExp(`^([${LETTERS}]{4})([${LETTERS}]{4})$`);

/** The code as it is shown and stored, whatever its case, width, spaces and dashes. */
export function parseUserCode(typed: string): string | undefined {
  const letters = typed
    .normalize("NFKC")
    .toUpperCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
  return SHAPE.test(letters) ? letters.replace(SHAPE, "$1-$2") : undefined;
}

export function newUserCode(): string {
  const half = (): string => Array.from({ length: 4 }, () => LETTERS.charAt(randomInt(LETTERS.length))).join("");
  return `${half()}-${half()}`;
}
