import fc from "fast-check";
import { expect, test } from "vitest";
import { parseCidr } from "../platform/addresses";
import { clientAddress } from "./client-address";

const trusted = ["10.0.0.0/8", "::1"].map(parseCidr);

test.each([
  ["::ffff:203.0.113.1", "198.51.100.1", "203.0.113.1"],
  ["10.0.0.1", "", "10.0.0.1"],
  ["::1", "198.51.100.1, 10.0.0.2", "198.51.100.1"],
  ["10.0.0.1", "198.51.100.1:5000", "198.51.100.1"],
  ["10.0.0.1", "[2001:DB8:0::1]:443", "2001:db8::1"],
  ["10.0.0.1", "198.51.100.1, nonsense", "10.0.0.1"],
])("from %s with %j the client is %s", (socket, forwardedFor, client) => {
  expect(clientAddress(socket, forwardedFor, trusted)).toBe(client);
});

test("nothing that a client sends changes the address that the proxy saw", () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.ipV4(), fc.ipV6(), fc.string())), (forged) => {
      expect(clientAddress("10.0.0.1", [...forged, "203.0.113.7"].join(","), trusted)).toBe("203.0.113.7");
    }),
  );
});
