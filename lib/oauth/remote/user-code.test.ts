import fc from "fast-check";
import { expect, test } from "vitest";
import { newUserCode, parseUserCode } from "./user-code";

const wide = (letter) => String.fromCharCode(letter.charCodeAt(0) + 0xfee0);
const typing = fc.tuple(
  fc.constantFrom(
    (letter) => letter,
    (letter) => letter.toLowerCase(),
    wide,
  ),
  fc.constantFrom("", " ", "-", "–", "\u200b", "\n"),
);

test("a code is read back however it is typed", () => {
  fc.assert(
    fc.property(fc.array(typing, { minLength: 8, maxLength: 8 }), (ways) => {
      const code = newUserCode();
      const typed = [...code.replace("-", "")].map((letter, at) => ways[at][0](letter) + ways[at][1]).join("");
      expect(parseUserCode(typed)).toBe(code);
    }),
  );
});

test.each(["", "BCDF-GHJ", "BCDF-GHJKL", "ACDF-GHJK", "BCDF-GHJK1"])("%j is no code", (typed) => {
  expect(parseUserCode(typed)).toBeUndefined();
});
