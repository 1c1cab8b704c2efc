import fc from "fast-check";
import { expect, test } from "vitest";
import { ApiError } from "./api-error";
import { parseParams } from "./params";

const text = fc.string({ unit: "binary" }).filter((value) => !value.includes("\0"));

test("whatever a browser encodes is read back unchanged", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(text, text)), (pairs) => {
      const form = new URLSearchParams(pairs);
      const params = parseParams(form.toString());
      for (const [name] of pairs) expect(params.all(name)).toEqual(form.getAll(name));
    }),
  );
});

test("any other text is read or refused as invalid_request", () => {
  const pieces = fc.constantFrom("%", "%00", "%ff", "%E2", "%41", "&", "=", "+", "a", "__proto__");
  fc.assert(
    fc.property(fc.string({ unit: pieces }), (encoded) => {
      try {
        expect(parseParams(encoded).all("a").join()).not.toMatch(/[\0\uFFFD]/);
      } catch (error) {
        expect(error).toMatchObject({ code: "invalid_request", status: 400 });
      }
    }),
  );
});

test("an error's description is always in the characters that RFC 6749 allows", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), fc.string(), (first, second) => {
      expect(new ApiError("invalid_request", first + second).message).toMatch(/^[\x20\x21\x23-\x5B\x5D-\x7E]*$/);
    }),
  );
});
