import { createLocalJWKSet, decodeJwt, jwtVerify } from "jose";
import pg from "pg";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { bodySchema, CATALOGUE } from "../../lib/events/catalogue";
import { newEmail, startLogi } from "../support/logi";
import { feedOf, startReceiver } from "../support/receiver";

const DAY = 86_400;
const logi = await startLogi();
afterAll(() => logi.remove());

const BOTH = ["user.created", "user.updated"];
const addTest = async (app) => (await logi.manage(`POST /applications/${app.id}/webhook_test`)).body.event_id;
const idsOf = ({ events }) => events.map(({ event_id }) => event_id);

/** Every event is also held against its schema. */
async function eventsOf(app) {
  const { events } = await feedOf(app);
  for (const event of events) bodySchema(event.event_type, CATALOGUE.get(event.event_type)).strict().parse(event);
  return events.map(({ event_type, data }) => [event_type, data]);
}

async function known(fields, overrides) {
  const person = await logi.member();
  const app = await logi.app(fields);
  return {
    person,
    app,
    tokens: await app.tokens(person.agent, overrides),
    who: { sub: person.id, canonical_sub: person.id },
  };
}

describe("the catalogue", () => {
  test("disconnecting an app tells it, and no other", async () => {
    const { person, app, tokens, who } = await known();
    const other = await logi.app();
    await other.tokens(person.agent);
    await person.api(`DELETE /me/connected_apps/${app.client_id}`);
    const legacy = { ...who, user_id: person.id };
    expect(await eventsOf(app)).toEqual([
      ["consent.revoked", { ...legacy, scopes: ["openid", "profile", "email"] }],
      [
        "token.revoked",
        { ...legacy, reason: "app_disconnected", grant_ids: [decodeJwt(tokens.access_token).grant_id] },
      ],
      ["user.grants_revoked", { ...who, reason: "app_disconnected" }],
      ["user.unlinked", legacy],
    ]);
    expect(await eventsOf(other)).toEqual([]);
  });

  test("unticking a scope is consent.revoked", async () => {
    const { person, app } = await known();
    await person.agent.submit(await person.agent.open(app.request({ prompt: "consent" }).url), {
      decision: "allow",
      scope: "profile",
    });
    expect((await eventsOf(app))[0]).toMatchObject(["consent.revoked", { scopes: ["email"] }]);
  });

  test("a revocation is told once, with its reason, even though the request that caused it failed", async () => {
    const { app, tokens } = await known();
    for (let count = 0; count < 2; count++) await app.call("/oauth/revoke", { token: tokens.access_token });
    for (let count = 0; count < 3; count++) await app.refresh(tokens.refresh_token);
    expect(await eventsOf(app)).toMatchObject([
      ["token.revoked", { reason: "revoked_by_app", jti: decodeJwt(tokens.access_token).jti, grant_ids: [] }],
      ["token.revoked", { reason: "refresh_reused" }],
    ]);
  });

  test("user.created and user.updated go to subscribers, with the granted claims and only when one changes", async () => {
    const { person, app, who } = await known(
      { subscribed_events: BOTH, allowed_scopes: ["openid", "profile", "email", "phone"] },
      { scope: "openid email" },
    );
    const unsubscribed = await logi.app();
    const stranger = await logi.app({ subscribed_events: BOTH });
    await unsubscribed.tokens(person.agent);
    await app.tokens(person.agent, { scope: "openid email" });
    await person.api("PATCH /me", { name: "Not for this app", phone_number: "+821011112222" });
    const email = newEmail();
    const [, code] = await logi.mailbox.codeFrom(email, () => person.api("POST /me/emails", { email }));
    await person.api(`POST /me/emails/${email}/verify`, { code });
    await person.api(`POST /me/emails/${email}/primary`);
    expect(await eventsOf(app)).toEqual([
      ["user.created", { ...who, claims: { email: person.email, email_verified: true } }],
      ["user.updated", { ...who, claims: { email, email_verified: true }, changed: ["email"] }],
    ]);
    expect([await eventsOf(unsubscribed), await eventsOf(stranger)]).toEqual([[], []]);
    expect((await logi.register({ subscribed_events: ["user.deleted"] })).body.fields.subscribed_events).toContain(
      "always sent",
    );
  });

  test("disabling, deleting, restoring and purging are told, and the purge takes the claims out of the feed", async () => {
    const { person, app } = await known({ subscribed_events: BOTH });
    const agent = logi.agent();
    for (const verb of ["disable", "enable"]) await logi.manage(`POST /admin/users/${person.id}/${verb}`);
    await agent.signIn(person, `${logi.start}/account`);
    await agent.console("DELETE /me");
    await agent.submit(await agent.signIn(person, `${logi.start}/account`), { decision: "restore" });
    await agent.console("DELETE /me");
    await logi.moveClock(30 * DAY);
    await logi.sql("SELECT graphile_worker.add_job('purge_deleted_users')");
    await expect
      .poll(async () => (await eventsOf(app)).map(([type, { reason }]) => reason ?? type))
      .toEqual([
        "user.created",
        "user_disabled",
        "user_disabled",
        "user.deleted",
        "user.restored",
        "user.deleted",
        "user_purged",
      ]);
    expect(JSON.stringify(await feedOf(app))).not.toContain(person.email);
  });

  test("allowing more, or coming back, is user.updated, and a disconnected app hears of no suspension", async () => {
    const { person, app } = await known({ subscribed_events: ["user.updated"] }, { scope: "openid profile" });
    await app.tokens(person.agent);
    await person.api(`DELETE /me/connected_apps/${app.client_id}`);
    await person.api("PATCH /me", { name: "While away" });
    await app.tokens(person.agent, { scope: "openid profile" });
    expect((await eventsOf(app)).filter(([type]) => type === "user.updated")).toMatchObject([
      ["user.updated", { changed: ["email", "email_verified"] }],
      ["user.updated", { claims: { name: "While away" } }],
    ]);
    await person.api(`DELETE /me/connected_apps/${app.client_id}`);
    await logi.manage(`POST /admin/users/${person.id}/disable`);
    expect((await eventsOf(app)).at(-1)[0]).toBe("user.unlinked");
  });

  const busyJobs = () =>
    logi.sql(
      "SELECT task_identifier FROM graphile_worker.jobs WHERE locked_at IS NOT NULL OR (attempts = 0 AND run_at <= now())",
    );
  // By table, since a job or the request log may be waiting for the same locks.
  const blockedWriters = (table) =>
    logi.sql(
      `SELECT FROM pg_locks JOIN pg_stat_activity USING (pid)
       WHERE datname = current_database() AND relation = $1::regclass AND mode = 'RowExclusiveLock' AND wait_event_type = 'Lock'`,
      table,
    );

  test("deleting an app while a person disconnects it fails neither", async () => {
    const { person, app } = await known();
    const holder = new pg.Client(logi.databaseUrl());
    await holder.connect();
    onTestFinished(() => holder.end());
    await expect.poll(busyJobs).toEqual([]);
    // The disconnection stops with the consent in hand, and the deletion then takes the app and waits for the consent.
    await holder.query("BEGIN; LOCK audit_events, outbox_events IN EXCLUSIVE MODE");
    const disconnecting = person.api(`DELETE /me/connected_apps/${app.client_id}`);
    await expect.poll(() => blockedWriters("consents")).toHaveLength(1);
    const deleting = logi.manage(`DELETE /applications/${app.id}`);
    await expect.poll(() => blockedWriters("apps")).toHaveLength(1);
    await holder.query("COMMIT");
    expect([204, 404]).toContain((await disconnecting).status);
    expect((await deleting).status).toBe(204);
    expect(logi.postgresLog()).toContain("deadlock detected");
  });

  test("an app that is deleted just after its disconnection has found it is not found", async () => {
    const { person, app } = await known();
    const deleter = new pg.Client(logi.databaseUrl());
    await deleter.connect();
    onTestFinished(() => deleter.end());
    await deleter.query("BEGIN");
    await deleter.query("DELETE FROM apps WHERE id = $1", [app.id]);
    const disconnecting = person.api(`DELETE /me/connected_apps/${app.client_id}`);
    await expect.poll(() => blockedWriters("consents")).toHaveLength(1);
    await deleter.query("COMMIT");
    expect((await disconnecting).status).toBe(404);
  });

  test("is in the OpenAPI document", async () => {
    expect(Object.keys((await logi.send("/api/v1/openapi.json")).body.webhooks)).toEqual([...CATALOGUE.keys()]);
  });
});

describe("the feed", () => {
  test("pages by cursor, filters by type, repeats the cursor on an empty page, and shows its lag", async () => {
    const app = await logi.app();
    expect(await feedOf(app)).toEqual({ events: [], next_cursor: null, has_more: false });
    const ids = [await addTest(app), await addTest(app), await addTest(app)];
    await logi.agent().send(app.request({ scope: "phone" }).url);
    const unread = async () => (await logi.manage(`GET /applications/${app.id}/webhook_status`)).body.polling.unread;

    const first = await feedOf(app, "?limit=2");
    expect([idsOf(first), first.next_cursor, first.has_more, await unread()]).toEqual([
      ids.slice(0, 2),
      ids[1],
      true,
      2,
    ]);
    const rest = await feedOf(app, `?since=${first.next_cursor}&event_type=webhook.test,user.merged`);
    expect([idsOf(rest), rest.has_more, await unread()]).toEqual([[ids[2]], false, 0]);
    expect(await feedOf(app, `?since=${ids[2]}&event_type=webhook.test`)).toEqual({
      events: [],
      next_cursor: ids[2],
      has_more: false,
    });
  });

  test("refuses a cursor that is unknown or another app's, and bad parameters, by name", async () => {
    const app = await logi.app();
    const other = await logi.app();
    for (const since of ["evt_nothing", await addTest(other)])
      expect((await feedOf(app, `?since=${since}`)).error).toBe("invalid_cursor");
    for (const query of ["limit=0", "limit=1001", "event_type=user.typo"]) {
      expect(Object.keys((await feedOf(app, `?${query}`)).fields)).toEqual([query.split("=")[0]]);
    }
  });

  test("an event that commits late comes after the cursor, though its id is lower", async () => {
    const app = await logi.app();
    const slow = new pg.Client(logi.databaseUrl());
    await slow.connect();
    onTestFinished(() => slow.end());
    const time = new Date().toISOString();
    const body = JSON.stringify({
      event_id: "evt_slow",
      event_type: "webhook.test",
      occurred_at: time,
      created_at: time,
    });
    await slow.query("BEGIN");
    await slow.query(
      "INSERT INTO outbox_events (event_id, app_id, event_type, body, created_at) VALUES ('evt_slow', $1, 'webhook.test', $2, $3)",
      [app.id, body, new Date(logi.now())],
    );
    const quick = await addTest(app);
    expect(idsOf(await feedOf(app))).toEqual([quick]);
    await slow.query("COMMIT");
    expect(idsOf(await feedOf(app, `?since=${quick}`))).toEqual(["evt_slow"]);
    expect(idsOf(await feedOf(app))).toEqual([quick, "evt_slow"]);
  });

  test("after 90 days a cursor with a gap behind it is an error, and one without is not", async () => {
    const app = await logi.app();
    const older = await addTest(app);
    const old = await addTest(app);
    await logi.agent().send(app.request({ scope: "phone" }).url);
    const drift = (await feedOf(app)).next_cursor;
    await logi.moveClock(89 * DAY);
    const recent = await addTest(app);
    await logi.moveClock(2 * DAY);
    await logi.sql("SELECT graphile_worker.add_job('sweep_expired')");
    await expect.poll(async () => idsOf(await feedOf(app))).toEqual([recent]);
    for (const query of [drift, `${old}&event_type=webhook.test`])
      expect(idsOf(await feedOf(app, `?since=${query}`))).toEqual([recent]);
    for (const query of [old, `${older}&event_type=webhook.test`])
      expect((await feedOf(app, `?since=${query}`)).error).toBe("invalid_cursor");
  });
});

describe("back-channel logout", () => {
  async function signedIn(fields) {
    const receiver = await startReceiver();
    onTestFinished(receiver.stop);
    return { receiver, ...(await known({ backchannel_logout_uri: receiver.url, ...fields })) };
  }
  const tokenOf = ({ body }) => new URLSearchParams(body).get("logout_token");
  const signOut = async ({ agent }) => agent.submit(await agent.open(`${logi.api}/session/end`));

  test.each([
    ["signing out", signOut],
    ["another person signing in", async ({ agent }) => agent.signIn(await logi.person())],
    ["ending it from the account page", ({ api }) => api("DELETE /me/sessions?include_current=true")],
    [
      "a new password elsewhere",
      async (person) => {
        const agent = logi.agent();
        await agent.signIn(person, `${logi.start}/account`);
        await agent.console("PUT /me/password", { password: "another password" });
      },
    ],
    ["a suspension", ({ id }) => logi.manage(`POST /admin/users/${id}/disable`)],
    ["deletion", ({ api }) => api("DELETE /me")],
    [
      "expiry, long after the grant's tokens have gone",
      async () => {
        for (const days of [10, 21]) {
          await logi.moveClock(days * DAY);
          await logi.sql("SELECT graphile_worker.add_job('sweep_expired')");
          await expect
            .poll(() =>
              logi.sql("SELECT FROM graphile_worker.jobs WHERE task_identifier = 'sweep_expired' AND run_at <= now()"),
            )
            .toEqual([]);
        }
      },
    ],
  ])("follows %s", async (_cause, end) => {
    const { person, app, tokens, receiver } = await signedIn({ grant_types: ["authorization_code"] });
    await end(person);
    const [request] = await receiver.received(1);
    const keys = createLocalJWKSet((await logi.send("/.well-known/jwks.json")).body);
    const expected = {
      issuer: logi.api,
      audience: app.client_id,
      typ: "logout+jwt",
      requiredClaims: ["iat", "exp", "jti"],
      currentDate: new Date(logi.now()),
    };
    const { payload } = await jwtVerify(tokenOf(request), keys, expected);
    const { sub, sid } = decodeJwt(tokens.id_token);
    expect(payload).toMatchObject({ sub, sid, events: { "http://schemas.openid.net/event/backchannel-logout": {} } });
    expect(payload).not.toHaveProperty("nonce");
  });

  test("goes once to each app of that session, is retried with a new token, and is no other kind of token", async () => {
    const { person, app, receiver } = await signedIn();
    const elsewhere = logi.agent();
    const otherApp = await logi.app({ backchannel_logout_uri: `${receiver.url}/other` });
    await elsewhere.signIn(person);
    await Promise.all([otherApp.tokens(elsewhere), app.tokens(person.agent)]);
    receiver.answer = () => 503;
    await signOut(person);
    const deliveries = async () =>
      (await logi.manage(`GET /applications/${app.id}/webhook_deliveries`)).body.deliveries;
    await expect.poll(deliveries).toMatchObject([{ event_type: "backchannel_logout", failures: 1 }]);
    await logi.moveClock(61);
    await logi.sql("SELECT graphile_worker.add_job('resume_deliveries')");
    const [first, second] = (await receiver.received(2)).map(tokenOf);
    expect(decodeJwt(second).jti).not.toBe(decodeJwt(first).jti);
    expect(receiver.requests.map(({ path }) => path)).toEqual(Array(2).fill(new URL(receiver.url).pathname));

    expect((await logi.userinfo(second)).status).toBe(401);
    expect((await logi.send(`/oauth/logout?id_token_hint=${second}`)).status).toBe(400);
    const stored = await logi.manage(`GET /applications/${app.id}/webhook_deliveries/${(await deliveries())[0].id}`);
    expect([stored.text.includes("eyJ"), (await feedOf(app)).events]).toEqual([false, []]);
  });
});
