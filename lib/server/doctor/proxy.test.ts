import { expect, test } from "vitest";
import { FORGED_ADDRESS } from "./probe";
import { judgeProxy } from "./proxy";

const seen = { peer: "10.0.0.2", address: "10.0.0.2", forwardedFor: "", trustsPeer: false, trustsStrangers: false };

test.each([
  ["a proxy that is not trusted", { forwardedFor: "203.0.113.9" }, false, /^fail X-Forwarded-For is ignored/],
  ["a proxy that sets no header", {}, false, /^fail .*with no X-Forwarded-For/],
  ["trust in everyone", { forwardedFor: "203.0.113.9", trustsStrangers: true }, true, /^fail strangers/],
  ["asking from a trusted address", { forwardedFor: "10.0.0.2", trustsPeer: true }, true, /^warn /],
])("%s", (_name, facts, isBelieved, verdict) => {
  const plain = { ...seen, ...facts };
  const forged = { ...plain, address: isBelieved ? FORGED_ADDRESS : plain.address };
  const { status, detail } = judgeProxy({ plain, forged, isDirect: false, isHttps: true });
  expect(`${status} ${detail}`).toMatch(verdict);
});
