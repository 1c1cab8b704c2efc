import { randomBytes } from "node:crypto";
import { afterAll, expect, test } from "vitest";
import { App } from "../support/app";
import { freePort } from "../support/http";
import { sharedLogi, startLogi } from "../support/logi";
import { showQr } from "../support/qr";

// Two processes behind one URL start together on an empty database, whose time zone is not UTC.
const host = sharedLogi();
const database = `logi_${randomBytes(4).toString("hex")}`;
await host.sql(`CREATE DATABASE ${database}`);
await host.sql(`ALTER DATABASE ${database} SET timezone = 'Asia/Seoul'`);
const env = {
  DATABASE_URL: host.databaseUrl(database),
  LOGI_MASTER_KEY: randomBytes(32).toString("base64"),
  LOGI_API_URL: `http://localhost:${await freePort()}`,
  TZ: "America/Los_Angeles",
};
const [one, two] = await Promise.all([startLogi({ env }), startLogi({ env })]);
afterAll(() => Promise.all([one.remove(), two.remove()]));

const user = await one.createUser();
const agent = one.agent();
await agent.signIn(user);
const app = await one.app();
const twin = new App(two, { client_id: app.client_id, client_secret: app.client_secret });

test("both publish the same keys", async () => {
  const [first, second] = await Promise.all([one, two].map((logi) => logi.send("/.well-known/jwks.json")));
  expect(first.body.keys).toHaveLength(2);
  expect(second.headers.etag).toBe(first.headers.etag);
});

test("one code sent to both at once gives one token set", async () => {
  const form = await app.code(agent);
  const replies = await Promise.all([app.token(form), twin.token(form)]);
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 400]);
});

test("a revocation in one holds at once in the other", async () => {
  const tokens = await app.tokens(agent);
  expect((await two.userinfo(tokens.access_token)).status).toBe(200);
  await app.call("/oauth/revoke", { token: tokens.refresh_token });
  expect((await two.userinfo(tokens.access_token)).status).toBe(401);
});

test("a QR code approved in one reaches a browser that waits on the other", async () => {
  const qr = await showQr(one, app);
  const stream = qr.watch(two);
  await expect.poll(() => stream.states).toEqual(["pending"]);
  await agent.submit(await agent.open(qr.qr_payload), { decision: "allow", number: qr.number });
  await expect.poll(() => stream.states).toEqual(["pending", "scanned", "approved"]);
});

test("while the database is away the answer is 503 with Retry-After, and nothing is lost", async () => {
  const tokens = await app.tokens(agent);
  await host.sql(`ALTER DATABASE ${database} ALLOW_CONNECTIONS false`);
  await host.sql("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = $1", database);
  for (const reply of [await app.refresh(tokens.refresh_token), await one.send("/healthz"), await one.register({})]) {
    expect(reply).toMatchObject({
      status: 503,
      headers: { "retry-after": "5" },
      body: { error: "temporarily_unavailable" },
    });
  }
  await host.sql(`ALTER DATABASE ${database} ALLOW_CONNECTIONS true`);
  expect((await app.refresh(tokens.refresh_token)).status).toBe(200);
});
