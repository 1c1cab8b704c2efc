import { expect, test, vi } from "vitest";
import { AheadSigner } from "./sign-ahead";

function signingAhead(entitlements) {
  const issue = vi.fn(async ({ nonce }) => {
    if (nonce === "broken") throw new Error("no key");
    return { accessToken: nonce };
  });
  const signer = new AheadSigner(issue);
  for (const entitlement of entitlements) signer.begin(entitlement);
  return { signer, issue };
}

test("each of many calls at once gets its own tokens, signed once", async () => {
  const entitlements = Array.from({ length: 50 }, (_, index) => ({ nonce: String(index) }));
  const { signer, issue } = signingAhead(entitlements);
  const tokens = await Promise.all(entitlements.map((each) => signer.tokensFor(each)));
  expect(tokens).toEqual(entitlements.map(({ nonce }) => ({ accessToken: nonce })));
  expect(issue).toHaveBeenCalledTimes(50);
});

test("a failure to sign is that call's alone, and troubles nobody if its spend has failed too", async () => {
  const abandoned = { nonce: "broken" };
  const broken = { nonce: "broken" };
  const good = { nonce: "good" };
  const { signer } = signingAhead([abandoned, broken, good]);
  await expect(signer.tokensFor(broken)).rejects.toThrow("no key");
  expect(await signer.tokensFor(good)).toEqual({ accessToken: "good" });
});

test("a call that is judged again does not get what was signed for its first try", async () => {
  const { signer } = signingAhead([{ nonce: "first" }]);
  expect(await signer.tokensFor({ nonce: "second" })).toEqual({ accessToken: "second" });
});
