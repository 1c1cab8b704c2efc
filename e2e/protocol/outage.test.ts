import { once } from "node:events";
import { connect, createServer } from "node:net";
import { afterAll, expect, test } from "vitest";
import { until } from "../support/http";
import { newEmail, sharedLogi, startLogi } from "../support/logi";
import { BIN } from "../support/process";

/** Stands between logi and PostgreSQL. It can go down, also just as a statement has committed. */
async function startLink(databaseUrl) {
  const url = new URL(databaseUrl);
  const sockets = new Set();
  const link = { isDown: false, cutsAfter: undefined };
  const { port } = url;
  link.cut = () => {
    Object.assign(link, { isDown: true, cutsAfter: undefined });
    for (const socket of sockets) socket.destroy();
  };
  const server = createServer((near) => {
    if (link.isDown) return near.destroy();
    const far = connect(port, "127.0.0.1");
    let withheld;
    for (const [socket, other] of [
      [near, far],
      [far, near],
    ])
      sockets.add(socket.on("error", () => undefined).on("close", () => other.destroy()));
    near.on("data", (chunk) => {
      if (link.cutsAfter && chunk.includes(link.cutsAfter)) withheld = "";
      far.write(chunk);
    });
    far.on("data", (chunk) => {
      if (withheld === undefined) near.write(chunk);
      // ReadyForQuery outside a transaction, which comes after the commit.
      else if ((withheld += chunk.toString("latin1")).endsWith("Z\0\0\0\x05I") && !link.onlyWithholds) link.cut();
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  url.port = server.address().port;
  link.url = url.href;
  link.close = () => {
    server.close();
    link.cut();
  };
  return link;
}

const shared = sharedLogi();
await shared.sql("CREATE DATABASE outage");
const link = await startLink(shared.databaseUrl("outage"));
const env = { DATABASE_URL: link.url, LOGI_MASTER_KEY: Buffer.alloc(32, 7).toString("base64") };
const logi = await startLogi({ env });
const other = await startLogi({
  command: [process.execPath, BIN, "start", "--no-worker"],
  env: { ...env, DATABASE_URL: shared.databaseUrl("outage"), LOGI_API_URL: logi.api },
});
afterAll(() => Promise.all([logi.remove(), other.remove()]).finally(link.close));
const unavailable = ({ status, headers }) => [status, headers["retry-after"]];

test("without the database, endpoints, forms and pages answer 503, and then all goes on", async () => {
  const app = await logi.app();
  const { agent, email, password } = await logi.person();
  const tokens = await app.tokens(agent);
  link.cut();
  for (const reply of [
    await app.refresh(tokens.refresh_token),
    await logi.userinfo(tokens.access_token),
    await agent.send(app.request().url),
    await agent.send(`${logi.api}/`),
    await logi.send("/session/new"),
    await agent.send(`${logi.api}/session`, { form: { email, password }, headers: { origin: logi.api } }),
    await logi.manage("GET /applications"),
    await logi.send("/healthz"),
  ])
    expect(unavailable(reply), reply.url).toEqual([503, "5"]);
  link.isDown = false;
  expect((await app.refresh(tokens.refresh_token)).status).toBe(200);
  const afterBanner = logi
    .output()
    .split("\n")
    .filter((line) => /ECONN|terminated|unreachable/.test(line));
  expect(new Set(afterBanner.map((line) => typeof JSON.parse(line).level))).toEqual(new Set(["string"]));
});

/** The spending commits, and the app never gets its reply. */
async function loseRefreshReply(app) {
  const { agent } = await logi.person();
  const { refresh_token } = await app.tokens(agent);
  link.cutsAfter = "spend refresh token";
  expect(unavailable(await app.refresh(refresh_token))).toEqual([503, "5"]);
  link.isDown = false;
  expect(await spentTokensOf(app)).toHaveLength(1);
  return refresh_token;
}

function spentTokensOf(app) {
  return other.sql(
    "SELECT FROM refresh_tokens JOIN grants g ON g.id = grant_id WHERE used_at IS NOT NULL AND app_id = $1",
    app.id,
  );
}

test("with a grace window, a refresh whose reply was lost can be repeated on any node, and the chain goes on", async () => {
  const app = await logi.app({ refresh_grace_seconds: 60 });
  const refresh_token = await loseRefreshReply(app);
  const { client_id, client_secret } = app;
  const form = { grant_type: "refresh_token", refresh_token, client_id, client_secret };
  const repeated = await other.send("/oauth/token", { form });
  expect(repeated.status).toBe(200);
  expect((await app.refresh(repeated.body.refresh_token)).status).toBe(200);
});

test("without one, the token stays spent", async () => {
  const app = await logi.app();
  const refresh_token = await loseRefreshReply(app);
  expect((await app.refresh(refresh_token)).body.error_description).toContain("reuse detected");
});

test("a code whose reply was lost stays spent", async () => {
  const app = await logi.app();
  const form = await app.code((await logi.person()).agent);
  link.cutsAfter = "spend code";
  expect(unavailable(await app.token(form))).toEqual([503, "5"]);
  link.isDown = false;
  expect((await app.token(form)).body.error_description).toBe("code already used");
});

test("after kill -9, the grace window covers a refresh that was cut off", async () => {
  const app = await logi.app({ refresh_grace_seconds: 60 });
  const { refresh_token } = await app.tokens((await logi.person()).agent);
  Object.assign(link, { cutsAfter: "spend refresh token", onlyWithholds: true });
  const lost = app.refresh(refresh_token).catch(({ code }) => code);
  await until(async () => (await spentTokensOf(app)).length === 1, "the spending to commit");
  await logi.stop("SIGKILL");
  expect(await lost).toBe("ECONNRESET");
  Object.assign(link, { cutsAfter: undefined, onlyWithholds: false });
  Object.assign(logi, await startLogi({ cwd: logi.cwd, env: logi.settings }));
  const repeated = await app.refresh(refresh_token);
  expect(repeated.status).toBe(200);
  expect((await app.refresh(repeated.body.refresh_token)).status).toBe(200);
});

test("a flood of passwords is shed with 503, and a token call is answered before it has drained", async () => {
  const app = await logi.app();
  const { agent } = await logi.person();
  const { refresh_token } = await app.tokens(agent);
  const statuses = [];
  const headers = { origin: logi.api, accept: "application/json" };
  const guess = () => logi.send("/session", { headers, form: { email: newEmail(), password: "a guess" } });
  const flood = Array.from({ length: 900 }, () => guess().then(({ status }) => statuses.push(status)));
  await until(() => statuses.length > 0, "the flood to arrive");
  expect([(await app.refresh(refresh_token)).status, statuses.length < flood.length]).toEqual([200, true]);
  await Promise.all(flood);
  expect(new Set(statuses)).toEqual(new Set([401, 503]));
});
