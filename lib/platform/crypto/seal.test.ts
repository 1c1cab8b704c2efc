import fc from "fast-check";
import { expect, test } from "vitest";
import { installKeys } from "./keys";
import { seal, unseal } from "./seal";

installKeys(Buffer.alloc(32, 7));

test("a sealed value opens for its purpose only, and not once a bit has changed", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), fc.nat(), (text, position) => {
      const sealed = seal("one", text);
      expect(unseal("one", sealed)).toBe(text);
      expect(() => unseal("another", sealed)).toThrow();
      const bytes = Buffer.from(sealed, "base64url");
      bytes[position % bytes.length] ^= 1;
      expect(() => unseal("one", bytes.toString("base64url"))).toThrow();
    }),
  );
});
