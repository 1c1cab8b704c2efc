import { afterAll, expect, test } from "vitest";
import { words } from "../support/agent";
import { basic } from "../support/app";
import { newEmail, startLogi } from "../support/logi";

// The tests play a trusted proxy, and so can speak for any client address.
const logi = await startLogi({
  env: { LOGI_TRUSTED_PROXIES: "127.0.0.1", LOGI_RATE_LIMIT_EXEMPT: "127.0.0.1", LOGI_TOKEN_RATE_LIMIT: "40" },
});
afterAll(() => logi.remove());
const person = await logi.person();
const from = (address) => ({ "x-forwarded-for": address });

async function statuses(times, call) {
  const seen = [];
  for (let index = 0; index < times; index++) seen.push((await call(index)).status);
  return seen;
}

test("ten failed sign-ins stop an address, whatever it puts in X-Forwarded-For, and no other", async () => {
  const guess = (index) =>
    logi.agent(from(`10.0.0.${index}, 203.0.113.1`)).signIn({ email: newEmail(), password: "wrong password" });
  expect(await statuses(11, guess)).toEqual([...Array(10).fill(200), 429]);
  const refused = await logi.agent(from("203.0.113.1")).signIn(person);
  expect([refused.status, words(refused)]).toEqual([429, expect.stringContaining("Too many attempts")]);
  expect(Number(refused.headers["retry-after"])).toBeGreaterThan(0);
  expect(words(await logi.agent(from("203.0.113.2")).signIn(person))).toContain("You are signed in");
});

test("a stranger's wrong secrets do not shut the app out", async () => {
  const app = await logi.app();
  const form = await app.code(person.agent);
  const guess = () => app.token(form, { authorization: basic(app.client_id, "guess"), ...from("203.0.113.3") });
  expect(await statuses(21, guess)).toEqual([...Array(20).fill(401), 429]);
  expect(await guess()).toMatchObject({
    body: { error: "rate_limited" },
    headers: { "retry-after": expect.stringMatching(/^\d+$/) },
  });
  expect((await app.token(form, from("203.0.113.4"))).status).toBe(200);
});

test("an app's dead tokens are limited without holding up a good one", async () => {
  const app = await logi.app();
  const dead = () => app.token({ grant_type: "refresh_token", refresh_token: "x" }, from("203.0.113.5"));
  expect(await statuses(21, dead)).toEqual([...Array(20).fill(400), 429]);
  expect((await app.token(await app.code(person.agent), from("203.0.113.5"))).status).toBe(200);
});

test("successful calls stop only at the configured ceiling, and the refused one spends nothing", async () => {
  const app = await logi.app();
  let { refresh_token } = await app.tokens(person.agent);
  const refresh = async () => {
    const reply = await app.token({ grant_type: "refresh_token", refresh_token }, from("203.0.113.6"));
    refresh_token = reply.body.refresh_token ?? refresh_token;
    return reply;
  };
  expect(await statuses(41, refresh)).toEqual([...Array(40).fill(200), 429]);
  expect((await app.refresh(refresh_token)).status).toBe(200);
});

test("an inbox cannot be flooded from many addresses, with or without an account", async () => {
  for (const email of [person.email, newEmail()]) {
    const ask = async (index) => {
      const agent = logi.agent(from(`198.51.100.${index}`));
      return agent.submit(await agent.open(`${logi.api}/password/forgot`), { email });
    };
    expect(await statuses(6, ask)).toEqual([...Array(5).fill(200), 429]);
  }
});
