import fc from "fast-check";
import { expect, test } from "vitest";
import { safeReturnPath } from "./return-path";

test.each(["/account", "/developer/applications/new?x=%2F", "/cli/auth/start", "/admin"])("%s is kept", (path) =>
  expect(safeReturnPath(path)).toBe(path),
);

test("an accepted path resolves to an allowed section of the same host", () => {
  const pieces = fc.constantFrom(
    "/",
    "/",
    "/account",
    "\\",
    "..",
    "%2e%2e",
    ".",
    "evil.test",
    "@",
    "?",
    "#",
    "\t",
    "X",
  );
  fc.assert(
    fc.property(fc.string({ unit: pieces, maxLength: 7 }), (text) => {
      const path = safeReturnPath(text);
      fc.pre(path !== undefined);
      expect(new URL(path, "https://start.example").href).toMatch(/^https:\/\/start\.example\/account([/?]|$)/);
    }),
  );
});
