import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { clientAddressFault, isListed, isSameAddress } from "./client-addresses";

const noNames = () => Promise.resolve([]);
const dotted = (number) => [3, 2, 1, 0].map((at) => Math.floor(number / 256 ** at) % 256).join(".");
const addresses = fc.integer({ min: 0, max: 2 ** 32 - 1 });

test("a range and its wildcard mask let in the addresses with that prefix, and no others", async () => {
  const prefixes = fc.integer({ min: 1, max: 32 });
  await fc.assert(
    fc.asyncProperty(addresses, prefixes, fc.nat(31), async (base, prefix, flipped) => {
      const caller = dotted((base ^ (1 << (31 - flipped))) >>> 0);
      for (const entry of [`${dotted(base)}/${prefix}`, `${dotted(base)} ${dotted(2 ** (32 - prefix) - 1)}`]) {
        expect(clientAddressFault(entry)).toBeUndefined();
        expect(await isListed(caller, [entry], noNames), `${caller} in ${entry}`).toBe(flipped >= prefix);
      }
    }),
  );
});

test("a star stands for any one part", async () => {
  await fc.assert(
    fc.asyncProperty(addresses, fc.integer({ min: 1, max: 3 }), fc.nat(3), async (base, kept, changed) => {
      const parts = dotted(base).split(".");
      const entry = parts.map((part, at) => (at < kept ? part : "*")).join(".");
      const caller = parts.map((part, at) => (at === changed ? (Number(part) + 1) % 256 : part)).join(".");
      expect(clientAddressFault(entry)).toBeUndefined();
      expect(await isListed(caller, [entry], noNames)).toBe(changed >= kept);
    }),
  );
});

test("a subnet mask is refused, since as a wildcard it means the opposite", () => {
  fc.assert(
    fc.property(addresses.filter(Boolean), fc.integer({ min: 1, max: 32 }), (base, prefix) => {
      expect(clientAddressFault(`${dotted(base)} ${dotted(2 ** 32 - 2 ** (32 - prefix))}`)).toMatch(/subnet mask/);
    }),
  );
  expect(clientAddressFault("10.0.0.5 255.255.255.255")).toMatch(/subnet mask/);
  expect(clientAddressFault("0.0.0.0 255.255.255.255")).toBeUndefined();
});

test("an address is the same in each spelling", () => {
  fc.assert(fc.property(addresses, (each) => isSameAddress(dotted(each), `::ffff:${dotted(each)}`)));
  expect(isSameAddress("2001:DB8:0::1", "2001:db8::1")).toBe(true);
  expect(isSameAddress("::1", "127.0.0.1")).toBe(true);
  expect(isSameAddress("unknown", "unknown")).toBe(false);
});

test("an entry that is refused lets nobody in", async () => {
  const typed = fc.string({ unit: fc.constantFrom(..."./* :", "10", "0", "300", "a") });
  await fc.assert(
    fc.asyncProperty(typed, async (entry) => {
      fc.pre(clientAddressFault(entry)?.startsWith("must be") ?? false);
      expect(await isListed("10.0.0.10", [entry], noNames)).toBe(false);
    }),
  );
});

test("names are looked up only when no address matches, and one that fails does not hide the others", async () => {
  const resolve = vi.fn((name) =>
    name === "web.example" ? Promise.resolve(["10.0.0.7"]) : Promise.reject(new Error(name)),
  );
  const entries = ["gone.example", "WEB.example", "10.0.0.5"];
  expect(await isListed("10.0.0.5", entries, resolve)).toBe(true);
  expect(resolve).not.toHaveBeenCalled();
  expect(await isListed("10.0.0.7", entries, resolve)).toBe(true);
  expect(await isListed("10.0.0.8", entries, resolve)).toBe(false);
});
