import { afterAll, describe, expect, test } from "vitest";
import { Api, localIdentifier } from "../support/apis";
import { refusalOf } from "../support/app";
import { newEmail, PASSWORD, startLogi } from "../support/logi";
import { startReceiver } from "../support/receiver";

// Its own server, since an admin sees everything.
const logi = await startLogi();
afterAll(() => logi.remove());

const DAY = 24 * 3600;
const LOCAL = { redirect_uris: ["http://localhost:4000/cb"] };
const get = async (path, query, key) =>
  (await logi.manage(`GET ${path}?${new URLSearchParams(query)}`, undefined, key)).body;

async function ownUser(app, name, email = newEmail()) {
  await logi.send("/api/v1/auth/register", { json: { clientId: app.client_id, email, password: PASSWORD, name } });
  const [{ id }] = (await get(`/applications/${app.id}/users`, { q: email })).users;
  return { id, email };
}

describe("search", () => {
  test("finds names whatever their accents, case and order of words", async () => {
    const app = await logi.app({ name: "Café Señor", directory: "own" });
    const { id } = await ownUser(app, "García, María");
    await ownUser(app, "Søren Müller");
    for (const q of ["garcia", "MARIA garcia", "García, María".normalize("NFD")]) {
      expect((await get("/admin/users", { q })).users).toMatchObject([{ id, application_name: "Café Señor" }]);
      expect((await get(`/applications/${app.id}/users`, { q })).users).toMatchObject([{ id }]);
    }
    expect((await get("/search", { q: "soren muller" })).users).toMatchObject([{ name: "Søren Müller" }]);
    expect((await get("/search", { q: "maria muller" })).users).toEqual([]);
    expect((await get("/search", { q: "senor cafe" })).applications).toMatchObject([{ id: app.id }]);
  });

  test("gives a developer their own apps and APIs, and an admin everyone's", async () => {
    const [owner, rival] = await Promise.all([logi.developer(), logi.developer()]);
    const app = await logi.app({ name: "Zebra web", ...LOCAL }, owner.key);
    const api = await Api.create(logi, { name: "Zébra API", identifier: localIdentifier() }, owner.key);
    const both = { applications: [{ id: app.id, client_id: app.client_id }], resources: [{ id: api.id }], users: [] };
    expect(await get("/search", { q: "zebra" }, owner.key)).toMatchObject(both);
    expect(await get("/search", { q: "zebra" })).toMatchObject(both);
    expect(await get("/search", { q: "zebra" }, rival.key)).toEqual({
      applications: [],
      resources: [],
      users: [],
      docs: [],
    });
  });

  test("gives a developer only the people of their apps, by what those may see", async () => {
    const [owner, rival] = await Promise.all([logi.developer(), logi.developer()]);
    const shared = await logi.app(LOCAL, owner.key);
    const own = await logi.app({ directory: "own", ...LOCAL }, owner.key);
    const [open, shy] = await Promise.all(
      ["Open", "Shy", "Stranger"].map((each) => logi.member({ name: `${each} Quill` })),
    );
    await shared.tokens(open.agent);
    await shared.tokens(shy.agent, { scope: "openid email" });
    const customer = await ownUser(own, "Customer Quill");

    expect((await get("/search", { q: "quill" }, owner.key)).users).toMatchObject([
      { id: customer.id, application_id: own.id },
      { id: open.id, application_id: shared.id },
    ]);
    expect((await get("/search", { q: shy.email }, owner.key)).users).toMatchObject([{ id: shy.id, name: null }]);
    expect((await get("/search", { q: "quill" }, rival.key)).users).toEqual([]);
    expect((await get("/search", { q: "quill" })).users).toHaveLength(4);
    const narrowKey = await logi.createKey(await logi.createUser("admin"), "apps:read");
    expect((await get("/search", { q: "quill" }, narrowKey)).users).toEqual([]);
    expect((await get("/search", { q: "quill", limit: 1 }, owner.key)).users).toHaveLength(1);
  });

  test("takes wildcards as text, and refuses what is out of bounds", async () => {
    for (const q of ["", " ", "%", "\\", "%%,_"]) expect((await get("/search", { q })).applications).toEqual([]);
    expect((await get("/search", { q: "a", limit: 21 })).fields.limit).toContain("1 to 20");
    expect((await get("/search", { q: "a".repeat(301) })).fields.q).toContain("300");
  });
});

describe("attention", () => {
  const kindsFor = async ({ id }, key) =>
    (await get("/attention", {}, key)).items.filter((item) => item.id === id).map(({ kind }) => kind);

  test("a pending app is before admins and its owner, and nobody else, until it is decided", async () => {
    const [owner, rival] = await Promise.all([logi.developer(), logi.developer()]);
    const app = await logi.app({}, owner.key);
    const seen = () => Promise.all([undefined, owner.key, rival.key].map((key) => kindsFor(app, key)));
    expect(await seen()).toEqual([["needs_approval"], ["awaiting_approval"], []]);
    await logi.manage(`POST /admin/applications/${app.id}/suspend`);
    expect(await seen()).toEqual([[], ["suspended"], []]);
    await logi.manage(`POST /admin/applications/${app.id}/approve`);
    expect(await seen()).toEqual([[], [], []]);
  });

  test("each matter of an app goes with its cause", async () => {
    const { key } = await logi.developer();
    const receiver = await startReceiver(() => 410);
    const soon = new Date(Date.now() + 5 * DAY * 1000).toISOString();
    const settings = { access_policy: "approval", client_secret_expires_at: soon, webhook_url: receiver.url };
    const app = await logi.app({ ...LOCAL, ...settings }, key);
    const path = `/applications/${app.id}`;
    await logi.sql(
      "UPDATE webhook_keys SET created_at = now() - interval '1 year', expires_at = now() + interval '1 day' WHERE app_id = $1",
      app.id,
    );
    const person = await logi.member();
    await person.agent.submit(await person.agent.open(app.request().url), { decision: "allow" });
    await logi.agent().send(app.request({ scope: "phone" }).url);
    await logi.manage(`POST ${path}/webhook_test`);
    await expect
      .poll(() => kindsFor(app, key))
      .toEqual([
        "webhooks_failing",
        "client_secret_expiring",
        "webhook_secret_expiring",
        "members_waiting",
        "scope_drift",
      ]);

    // One dead letter raises the matter. The other event must be dead too, or the replay would leave it out.
    await expect
      .poll(async () => (await get(`${path}/webhook_deliveries`, { state: "pending" })).deliveries)
      .toEqual([]);
    receiver.answer = () => 200;
    expect((await logi.manage(`POST ${path}/webhook_deliveries/replay`)).body).toEqual({ replayed: 2 });
    await logi.manage(`POST ${path}/rotate_secret`);
    await logi.manage(`POST ${path}/rotate_webhook_secret`);
    await logi.manage(`POST ${path}/users/${person.id}/approve`);
    await logi.manage(`POST ${path}/scope_drift/dismiss`, { scope: "phone" });
    expect(await get("/attention", {}, key)).toEqual({ items: [], has_more: false });
    receiver.stop();
  });

  test("lists 20 of a kind, and says that there are more", async () => {
    const { key } = await logi.developer();
    for (let count = 0; count < 21; count++) await logi.app({}, key);
    const { items, has_more } = await get("/attention", {}, key);
    expect([items.length, has_more]).toEqual([20, true]);
  });
});

describe("an admin's lists", () => {
  test("the audit log is filtered by an address in any directory", async () => {
    const person = await logi.member();
    const twin = await ownUser(await logi.app({ directory: "own" }), "Twin", person.email);
    const { audit_events } = await get("/admin/audit_events", {
      user: person.email.toUpperCase(),
      event: "user.created",
    });
    expect(audit_events.map(({ user_id }) => user_id)).toEqual([twin.id, person.id]);
    expect((await get("/admin/audit_events", { user: newEmail() })).audit_events).toEqual([]);
  });

  test("the audit log is filtered by an app's name or client ID, also once it is deleted", async () => {
    const app = await logi.app({ name: "Ledger Überblick" });
    async function expectEvents(events) {
      for (const application_id of [app.id, app.client_id, "uberblick"]) {
        const { audit_events } = await get("/admin/audit_events", { application_id });
        expect(audit_events.map(({ event }) => event)).toEqual(events);
      }
    }
    await expectEvents(["app.created"]);
    await logi.manage(`DELETE /applications/${app.id}`);
    await expectEvents(["app.deleted", "app.created"]);
  });

  test("the outbox names each event's app", async () => {
    const app = await logi.app({ name: "Sender" });
    await logi.manage(`POST /applications/${app.id}/webhook_test`);
    const { deliveries } = await get("/admin/webhook_outbox", { event_type: "webhook.test" });
    expect(deliveries[0]).toMatchObject({ application_id: app.id, application_name: "Sender" });
  });
});

test("a developer whom an admin has demoted cannot turn developer mode on again", async () => {
  const { id, agent } = await logi.developer();
  await logi.manage(`PATCH /admin/users/${id}`, { role: "user" });
  expect(refusalOf(await agent.console("POST /me/developer_mode"))).toEqual([
    403,
    "forbidden",
    expect.stringContaining("an admin has turned developer mode off"),
  ]);
  for (const path of ["/developer", "/account/keys"]) {
    expect((await agent.open(logi.start + path)).text).toMatch(/An admin[\w ]+ can (make you|turn it on)/);
  }
  await logi.manage(`PATCH /admin/users/${id}`, { role: "developer" });
  expect((await agent.console("GET /applications")).status).toBe(200);
});
