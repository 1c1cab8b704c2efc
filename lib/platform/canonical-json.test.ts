import fc from "fast-check";
import { expect, test } from "vitest";
import { canonicalJson } from "./canonical-json";

test("keys are in code-unit order, numeric ones too", () => {
  expect(canonicalJson({ b: [1, { z: null, a: "é" }], 10: 0, 9: 0, B: true })).toBe(
    '{"10":0,"9":0,"B":true,"b":[1,{"a":"é","z":null}]}',
  );
});

test("a value reads back the same, and the order that its keys were made in does not matter", () => {
  fc.assert(
    fc.property(fc.dictionary(fc.string(), fc.jsonValue()), (object) => {
      expect(JSON.parse(canonicalJson(object))).toEqual(JSON.parse(JSON.stringify(object)));
      expect(canonicalJson(Object.fromEntries(Object.entries(object).reverse()))).toBe(canonicalJson(object));
    }),
  );
});
