import fc from "fast-check";
import { expect, test } from "vitest";
import { isRegistered, redirectUriFault, staysOnDevice } from "./redirect-uris";

test.each([
  "https://app.example/cb?x=1",
  "http://localhost/cb",
  "http://127.0.0.1:8080",
  "http://[::1]/cb",
  "com.example.app:///done",
])("%s can be registered", (uri) => expect(redirectUriFault(uri)).toBeUndefined());

test.each([
  ["JavaScript:alert(1)", "scheme"],
  ["java\tscript:alert(1)", "percent-encoded"],
  ["localhost:3000/cb", "full URI"],
  ["htps://app.example/cb", "mistyped"],
  ["http://localhost/a,http://localhost/b", "two URIs"],
  ["/callback", "full URI"],
  ["https:app.example", "full URI"],
  ["https://app.example/cb#", "fragment"],
  ["https://*.example/cb", "wildcard"],
  ["https://app.example@evil.test/", "user name"],
  ["http://localhost.evil.test/cb", "must use https"],
  ["https://app.example/콜백", "percent-encoded"],
])("%j cannot: %s", (uri, cause) => expect(redirectUriFault(uri)).toContain(cause));

test("a loopback URI matches on any port", () => {
  fc.assert(
    fc.property(
      fc.constantFrom("localhost", "127.0.0.1", "[::1]"),
      fc.integer({ min: 1, max: 65535 }),
      (host, port) => {
        expect(isRegistered([`http://${host}:3000/cb`], `http://${host}:${port}/cb`)).toBe(true);
        expect(isRegistered([`https://${host}:0/cb`], `https://${host}:${port}/cb`)).toBe(false);
      },
    ),
  );
});

test("whatever is put into a loopback URI, a match still leads to the registered host and path", () => {
  const pieces = fc.constantFrom(":", "80", "99999", "@", "evil.test", ".", "/", "\\", "?", "#", "\n");
  fc.assert(
    fc.property(fc.string({ unit: pieces, maxLength: 4 }), (inserted) => {
      const requested = `http://localhost${inserted}/cb`;
      fc.pre(isRegistered(["http://localhost/cb"], requested));
      expect(new URL(requested)).toMatchObject({ hostname: "localhost", username: "", pathname: "/cb", search: "" });
    }),
  );
});

test.each([
  ["com.example.app:/done", true],
  ["myapp://callback", true],
  ["microsoft-edge:https://app.example/cb", false],
  ["googlechromes://app.example/cb", false],
  ["googlechrome://3405803777/cb", false],
])("%s stays on the device: %s", (uri, stays) => expect(staysOnDevice(uri)).toBe(stays));
