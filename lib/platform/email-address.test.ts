import fc from "fast-check";
import { expect, test } from "vitest";
import { normalizeEmail } from "./email-address";

test.each([
  [" Kim@Example.com ", "kim@example.com"],
  ["ｋｉｍ＠ｅｘａｍｐｌｅ．ｃｏｍ", "kim@example.com"],
  ["\uFEFFkim@example.com\u200B\u00A0", "kim@example.com"],
  ["o'neil+tag@bücher.example", "o'neil+tag@xn--bcher-kva.example"],
  ["하늘@example.com".normalize("NFD"), "하늘@example.com"],
])("%j is %s", (typed, address) => expect(normalizeEmail(typed)).toBe(address));

test.each(["", "kim", "kim@", "@example.com", "a@b@example.com", "a..b@example.com", "kim@example", "a b@example.com"])(
  "%j is no address",
  (typed) => expect(normalizeEmail(typed)).toBeUndefined(),
);

test("a normalised address is stable, and cannot break out of a mail header", () => {
  const local = fc.oneof(fc.string({ unit: "binary", maxLength: 3 }), fc.string({ maxLength: 5 }));
  let accepted = 0;
  fc.assert(
    fc.property(local, fc.domain(), (name, domain) => {
      const address = normalizeEmail(`k${name}@${domain}`);
      if (address === undefined) return;
      accepted++;
      expect(normalizeEmail(address)).toBe(address);
      expect(address).not.toMatch(/[\s<>,;:"\\\p{Cc}]/u);
    }),
  );
  expect(accepted).toBeGreaterThan(50);
});
