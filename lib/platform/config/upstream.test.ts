import { generateKeyPairSync } from "node:crypto";
import { expect, test } from "vitest";
import { toConfig } from "./config";
import { parseSettings } from "./settings";

const pemOf = (namedCurve) =>
  generateKeyPairSync("ec", { namedCurve }).privateKey.export({ type: "pkcs8", format: "pem" });
const PEM = pemOf("P-256");
const APPLE = { APPLE_WEB_SERVICES_ID: "com.example.web", APPLE_TEAM_ID: "T", APPLE_KEY_ID: "K" };
const read = (environment) => toConfig(parseSettings(environment)).upstream;

test.each([
  ["CRLF", PEM.replaceAll("\n", "\r\n")],
  ["a written \\n", PEM.replaceAll("\n", "\\n")],
  ["spaces", PEM.replaceAll("\n", " ")],
  ["quotes", `"${PEM}"`],
  ["no header", PEM.replace(/-----.*-----/g, "")],
])("Apple's key is read with %s", (_name, APPLE_PRIVATE_KEY) => {
  expect(read({ ...APPLE, APPLE_PRIVATE_KEY }).apple.web.privateKey.export({ type: "pkcs8", format: "pem" })).toBe(PEM);
});

test.each([
  [APPLE, "APPLE_WEB_SERVICES_ID also needs APPLE_PRIVATE_KEY."],
  [{ ...APPLE, APPLE_PRIVATE_KEY: pemOf("P-384") }, "APPLE_PRIVATE_KEY must be the P-256 key"],
  [{ ...APPLE, APPLE_PRIVATE_KEY_PATH: "missing.p8" }, "APPLE_PRIVATE_KEY_PATH cannot be read"],
  [{ GOOGLE_WEB_CLIENT_SECRET: "s" }, "GOOGLE_WEB_CLIENT_SECRET also needs GOOGLE_WEB_CLIENT_ID."],
  [{ LOGI_API_URL: "https://id.example.com", GOOGLE_ISSUER: "https://evil.test" }, "for local mode only"],
])("a provider that is half set up stops the start: %#", (environment, message) => {
  expect(() => read(environment)).toThrow(message);
});
