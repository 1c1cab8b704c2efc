import { createHmac } from "node:crypto";
import { Webhook } from "standardwebhooks";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { canonicalJson } from "../../lib/platform/canonical-json";
import { freePort, until } from "../support/http";
import { sharedLogi, startLogi } from "../support/logi";
import { runLogi, spawnLogi } from "../support/process";
import { feedOf, startReceiver } from "../support/receiver";

const MINUTE = 60;
const DAY = 86_400;
// The receivers' library checks the time, so only the retry tests get a server whose clock moves.
const shared = sharedLogi();
const timed = await startLogi();
afterAll(() => timed.remove());

const hmac = (secret, body) => createHmac("sha256", secret).update(body).digest("hex");
const verifies = (secret, { body, headers }) => {
  try {
    return Boolean(new Webhook(secret).verify(body, headers));
  } catch {
    return false;
  }
};

async function subscriber(logi, answer, key) {
  const receiver = await startReceiver(answer);
  onTestFinished(receiver.stop);
  const app = await logi.app({ webhook_url: receiver.url, redirect_uris: ["http://localhost/cb"] }, key);
  const api = async (route, json) =>
    (await logi.manage(route.replace(/ (?=\/)| ?$/, ` /applications/${app.id}`), json)).body;
  const show = ({ id }) => api(`GET /webhook_deliveries/${id}`);
  return {
    app,
    receiver,
    api,
    send: () => api("POST /webhook_test"),
    afterAttempt: (delivery, count) =>
      until(async () => show(delivery).then((now) => now.attempts.length >= count && now), `attempt ${count}`, 30),
    async sendLegacy() {
      const { refresh_token } = await app.tokens((await logi.person()).agent);
      await app.call("/oauth/revoke", { token: refresh_token });
      return (await api("GET /webhook_deliveries")).deliveries[0];
    },
  };
}

describe("signatures", () => {
  test("an event has t=,kid=,v1= and the Standard Webhooks headers, over the body that the feed has too", async () => {
    const { app, receiver, send, api } = await subscriber(shared);
    const delivery = await send();
    const [request] = await receiver.received(1);
    const { headers, body, event } = request;
    const [{ kid }] = (await api("GET /webhook_status")).keys;
    expect(headers).toMatchObject({
      "x-logi-event": "webhook.test",
      "x-logi-event-id": event.event_id,
      "x-logi-delivery-id": delivery.id,
      "x-logi-key-id": kid,
      "x-logi-signature": `t=${headers["x-logi-timestamp"]},kid=${kid},v1=${hmac(app.webhook_secret, body)}`,
    });
    expect([
      verifies(app.webhook_secret, request),
      verifies(app.webhook_secret, { headers, body: `${body} ` }),
    ]).toEqual([true, false]);
    expect([body, (await feedOf(app)).events]).toEqual([canonicalJson(event), [event]]);
  });

  test("a legacy event has sha256=, and its own fields", async () => {
    const { app, receiver, sendLegacy } = await subscriber(shared);
    await sendLegacy();
    const [request] = await receiver.received(1);
    expect(request.headers["x-logi-signature"]).toBe(`sha256=${hmac(app.webhook_secret, request.body)}`);
    expect(request.event).toMatchObject({
      id: Number(request.headers["x-logi-delivery-id"]),
      payload: { user_id: expect.stringMatching(/^usr_/) },
    });
    expect(verifies(app.webhook_secret, request)).toBe(true);
  });

  test("after a rotation both secrets verify for the overlap, and a retry is signed with the new one", async () => {
    const { app, receiver, send, api, afterAttempt } = await subscriber(shared, () => 500);
    const delivery = await send();
    await afterAttempt(delivery, 1);
    const replay = async (count) => {
      await api(`POST /webhook_deliveries/${delivery.id}/replay`);
      await afterAttempt(delivery, count);
      return receiver.requests[count - 1];
    };
    const second = (await api("POST /rotate_webhook_secret")).webhook_secret;
    const during = await replay(2);
    expect([app.webhook_secret, second].map((secret) => verifies(secret, during))).toEqual([true, true]);
    expect(during.headers["x-logi-signature"]).toContain(hmac(second, during.body));
    expect(during.headers["x-logi-signature-previous"]).toContain(hmac(app.webhook_secret, during.body));

    const third = (await api("POST /rotate_webhook_secret", { overlap_seconds: 0 })).webhook_secret;
    const after = await replay(3);
    expect([app.webhook_secret, second, third].map((secret) => verifies(secret, after))).toEqual([false, false, true]);
    expect(new Set(receiver.requests.map(({ body }) => body)).size).toBe(1);
  });

  test("a compromised key signs nothing more, and the app and its owner are told", async () => {
    const owner = await shared.developer();
    const { app, receiver, api } = await subscriber(shared, undefined, owner.key);
    const [{ kid }] = (await api("GET /webhook_status")).keys;
    const replacement = await api(`POST /webhook_keys/${kid}/retire`);
    const [request] = await receiver.received(1);
    expect(request.event).toMatchObject({
      event_type: "webhook_key.compromised",
      data: { kid, current_kid: replacement.kid },
    });
    expect([app, replacement].map(({ webhook_secret }) => verifies(webhook_secret, request))).toEqual([false, true]);
    await shared.mailbox.nth(owner.email, 1, "retired as compromised");
    expect(await api(`POST /webhook_keys/${kid}/retire`)).toEqual({});
    expect((await api("GET /webhook_status")).keys.map(({ state }) => state)).toEqual(["current", "compromised"]);
  });
});

describe("retries", () => {
  /** Follows a delivery to its end, and gives the waits between its attempts in minutes. */
  async function waitsOf({ afterAttempt }, delivery) {
    const waits = [];
    for (;;) {
      const now = await afterAttempt(delivery, waits.length + 1);
      if (now.state !== "pending") return { ...now, waits };
      waits.push(Math.round((Date.parse(now.next_attempt_at) - Date.parse(now.attempts[0].attempted_at)) / 60_000));
      await timed.moveClock(waits.at(-1) * MINUTE + 10);
      await timed.sql("SELECT graphile_worker.add_job('resume_deliveries')");
    }
  }

  test("climb the ladder to a dead letter, which shows on the app and can be replayed", async () => {
    const mine = await subscriber(timed, () => 500);
    const end = await waitsOf(mine, await mine.send());
    expect(end).toMatchObject({
      state: "dead",
      waits: [1, 5, 30, 120, 360],
      last_error: "http_500",
      dlq_at: expect.any(String),
    });
    expect(end.attempts[0]).toMatchObject({
      status: 500,
      reply_body: "answered 500",
      request_headers: { "X-Logi-Event": "webhook.test" },
    });
    expect([mine.receiver.requests.length, (await mine.api("GET")).webhook_health]).toEqual([6, "dead_letters"]);

    mine.receiver.answer = () => 204;
    expect(await mine.api("POST /webhook_deliveries/replay")).toEqual({ replayed: 1 });
    expect((await mine.afterAttempt(end, 7)).state).toBe("delivered");
    expect([
      new Set(mine.receiver.requests.map(({ headers }) => headers["x-logi-delivery-id"])).size,
      (await mine.api("GET")).webhook_health,
    ]).toEqual([1, "healthy"]);
  });

  test("a legacy event gets ten attempts, whatever the status", async () => {
    const mine = await subscriber(timed, () => 404);
    expect(await waitsOf(mine, await mine.sendLegacy())).toMatchObject({
      state: "dead",
      waits: [1, 2, 4, 8, 16, 32, 60, 120, 240],
    });
  });

  test("500, then 503 with a huge Retry-After, then 200: three attempts, and the wait is capped", async () => {
    const answers = [
      () => 500,
      (reply) => void reply.writeHead(503, { "retry-after": "99999999999" }).end(),
      () => 200,
    ];
    const mine = await subscriber(timed, (_seen, reply) => answers.shift()(reply));
    expect(await waitsOf(mine, await mine.send())).toMatchObject({ state: "delivered", waits: [1, 60] });
    expect(mine.receiver.requests).toHaveLength(3);
  });

  test("a retry has a job of its own at its time", async () => {
    let answerWith;
    const answer = new Promise((resolve) => (answerWith = resolve));
    const { app, send } = await subscriber(timed, () => answer);
    await send();
    const secondsAway = () =>
      timed.sql(
        "SELECT round(extract(epoch FROM run_at - now()) / 20)::int * 20 AS s FROM graphile_worker.jobs WHERE key = $1",
        `retry ${app.id}`,
      );
    // While the attempt runs, a second sender sets a job for the end of its claim. The retry's must come after that.
    await expect.poll(secondsAway).toHaveLength(1);
    answerWith(500);
    await expect.poll(secondsAway).toEqual([{ s: 60 }]);
  });

  test.each([
    ["400", () => 400, "dead", "http_400"],
    ["410", () => 410, "dead", "http_410"],
    ["408", () => 408, "pending", "http_408"],
    ["429", () => 429, "pending", "http_429"],
    [
      "a redirect",
      (_seen, reply) => void reply.writeHead(307, { location: "/elsewhere" }).end(),
      "pending",
      "redirect",
    ],
    ["a reset", (_seen, reply) => void reply.socket.destroy(), "pending", "unreachable"],
    [
      "200 with a body that never ends",
      (_seen, reply) => void reply.write(Buffer.alloc(3_000_000, "\0\xff")),
      "delivered",
      null,
    ],
  ])("what follows %s", async (_name, answer, state, last_error) => {
    const { send, afterAttempt, receiver } = await subscriber(shared, answer);
    const delivery = await afterAttempt(await send(), 1);
    expect([delivery.state, delivery.last_error, receiver.requests.length]).toEqual([state, last_error, 1]);
    expect(delivery.attempts[0].reply_body?.length ?? 0).toBeLessThanOrEqual(2048);
  });

  test("receivers that never answer hold up no other app, and time out", async () => {
    const stuck = await Promise.all(Array.from({ length: 6 }, () => subscriber(shared, () => undefined)));
    const healthy = await subscriber(shared);
    const [first] = await Promise.all(stuck.flatMap(({ send }) => Array.from({ length: 6 }, send)));
    for (const { receiver } of stuck) await receiver.received(4);
    await healthy.send();
    await healthy.receiver.received(1);
    // Had it waited for a slot, some of these would have timed out and made way for their fifth.
    expect(stuck.map(({ receiver }) => receiver.requests.length)).toEqual([4, 4, 4, 4, 4, 4]);
    expect((await stuck[0].afterAttempt(first, 1)).last_error).toBe("timeout");
  });

  test("a dead webhook URL does not hold up the same app's logouts", async () => {
    const { app, receiver, send } = await subscriber(shared, () => undefined);
    const logouts = await startReceiver();
    onTestFinished(logouts.stop);
    await app.edit({ backchannel_logout_uri: logouts.url });
    const person = await shared.member();
    await app.tokens(person.agent);
    await Promise.all(Array.from({ length: 6 }, send));
    await receiver.received(4);
    await shared.manage(`POST /admin/users/${person.id}/disable`);
    await logouts.received(1);
    expect(receiver.requests).toHaveLength(4);
    expect((await app.edit({ backchannel_logout_uri: `${logouts.url}#x` })).text).toContain("must have no fragment");
  });

  test("a refusal is retried while the key is new, and a dead letter can be dismissed", async () => {
    const { app, api, afterAttempt, send } = await subscriber(timed, () => 401);
    await api(`POST /webhook_keys/${(await api("GET /webhook_status")).keys[0].kid}/retire`);
    const [notice] = (await api("GET /webhook_deliveries")).deliveries;
    expect((await afterAttempt(notice, 1)).state).toBe("pending");
    await timed.moveClock(DAY);
    await send();
    await expect.poll(async () => (await api("GET /webhook_status")).deliveries.dead).toBe(2);
    expect(await api("POST /webhook_deliveries/dismiss")).toEqual({ dismissed: 2 });
    expect([(await api("GET")).webhook_health, (await feedOf(app)).events.length]).toEqual(["failing", 2]);
  });

  test("health follows the event that was settled last, and dismissing a failure mends nothing", async () => {
    const { api, receiver, afterAttempt, send } = await subscriber(timed);
    const health = async () => (await api("GET /webhook_status")).health;
    await timed.moveClock(DAY);
    expect(await health()).toBe("untried");
    await afterAttempt(await send(), 1);
    expect(await health()).toBe("healthy");
    receiver.answer = () => 401;
    const failed = await afterAttempt(await send(), 1);
    await api("POST /webhook_deliveries/dismiss");
    expect(await health()).toBe("failing");
    receiver.answer = () => 200;
    await api(`POST /webhook_deliveries/${failed.id}/replay`);
    await expect.poll(health).toBe("healthy");
  });

  test("a suspended app's events wait for it", async () => {
    const { app, receiver, send, afterAttempt } = await subscriber(timed);
    await timed.manage(`POST /admin/applications/${app.id}/suspend`);
    const delivery = await send();
    await expect
      .poll(() =>
        timed.sql("SELECT FROM graphile_worker.jobs WHERE run_at <= now() AND task_identifier = 'deliver_events'"),
      )
      .toEqual([]);
    expect(receiver.requests).toEqual([]);
    await timed.manage(`POST /admin/applications/${app.id}/approve`);
    await timed.sql("SELECT graphile_worker.add_job('resume_deliveries')");
    expect((await afterAttempt(delivery, 1)).state).toBe("delivered");
  });
});

test("an admin lists and replays any app's dead letters; another app's id reaches none", async () => {
  const mine = await subscriber(shared, () => 400);
  const other = await subscriber(shared);
  const deliveries = [await mine.send(), await mine.send()];
  for (const delivery of deliveries) await mine.afterAttempt(delivery, 1);
  for (const route of [
    `GET /webhook_deliveries/${deliveries[0].id}`,
    `POST /webhook_deliveries/${deliveries[0].event_id}/replay`,
  ]) {
    expect((await other.api(route)).error).toBe("not_found");
  }
  const dead = async () =>
    (await shared.manage(`GET /admin/webhook_outbox?state=dead&application_id=${mine.app.client_id}`)).body.deliveries
      .length;
  mine.receiver.answer = () => 200;
  expect(await dead()).toBe(2);
  await shared.manage(`POST /admin/webhook_outbox/${deliveries[0].id}/replay`);
  expect((await shared.manage("POST /admin/webhook_outbox/replay", { application_id: mine.app.id })).body).toEqual({
    replayed: 1,
  });
  await mine.receiver.received(4);
  expect(await dead()).toBe(0);
});

test("the owner hears once at 30 days, 7 days and expiry, and events then wait for a new key", async () => {
  const owner = await timed.developer();
  const { app, receiver, send } = await subscriber(timed, undefined, owner.key);
  const manage = (route) => timed.manage(route.replace(" ", ` /applications/${app.id}`), undefined, owner.key);
  await timed.app({ client_secret_expires_at: new Date(timed.now() + 390 * DAY * 1000).toISOString() }, owner.key);
  for (const days of [330, 6, 1, 22, 7]) {
    await timed.moveClock(days * DAY);
    await timed.sql("SELECT graphile_worker.add_job('send_expiry_notices')");
    await expect
      .poll(() => timed.sql("SELECT FROM graphile_worker.jobs WHERE task_identifier LIKE 'send%'"))
      .toEqual([]);
    if (days !== 22) continue;
    await send();
    expect((await receiver.received(1))[0].headers["x-logi-secret-deprecated"]).toBe("true");
  }
  expect(
    (await timed.mailbox.all(owner.email))
      .map(({ subject }) => subject)
      .filter((subject) => /secret/.test(subject))
      .sort(),
  ).toEqual([
    "The client secret of your app expires within 30 days",
    "The webhook secret of your app expires within 30 days",
    "The webhook secret of your app expires within 7 days",
    "The webhook secret of your app has expired",
  ]);
  await send();
  const newest = async () => (await manage("GET /webhook_deliveries")).body.deliveries[0];
  await expect.poll(newest).toMatchObject({ state: "pending", last_error: "key_expired" });
  expect(receiver.requests).toHaveLength(1);
  expect((await manage("POST /merge_readiness/probe")).body.error_description).toContain("secret has expired");

  const { kid } = (await manage("POST /rotate_webhook_secret")).body;
  const [, { headers }] = await receiver.received(2);
  expect(headers["x-logi-key-id"]).toBe(kid);
  expect(headers["webhook-signature"].split(" ")).toHaveLength(1);
  expect(headers).not.toHaveProperty("x-logi-signature-previous");
});

test("logi webhooks listen forwards signed events, and waits for a receiver that is down or restarting", async () => {
  const developer = await shared.developer();
  const port = await freePort();
  const cwd = shared.cwd;
  const app = await shared.app({}, developer.key);
  const options = { cwd, env: { XDG_CONFIG_HOME: cwd, LOGI_API_URL: shared.api, LOGI_API_KEY: developer.key } };
  await runLogi(["webhooks", "test"], options);
  const listener = spawnLogi(["webhooks", "listen", "--forward-to", `127.0.0.1:${port}/hooks`], options);
  onTestFinished(() => listener.interrupt());
  await until(() => listener.output.stderr.includes("Forwarding"), "the listener");
  const { event_id } = JSON.parse((await runLogi(["webhooks", "test", app.client_id, "--json"], options)).stdout);
  await until(() => listener.output.stderr.includes("Nothing is listening"), "the refusal");

  const receiver = await startReceiver(
    (_seen, reply) => (receiver.requests[1] ? 200 : void reply.socket.destroy()),
    port,
  );
  onTestFinished(receiver.stop);
  const [request] = await receiver.received(1);
  expect([request.event.event_id, verifies(app.webhook_secret, request)]).toEqual([event_id, true]);
  await expect.poll(() => listener.output.stdout).toBe(`${event_id}  webhook.test  200\n`);
  expect((await listener.interrupt()).code).toBe(0);
});
