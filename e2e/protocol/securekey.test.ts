import { decodeJwt } from "jose";
import { describe, expect, test } from "vitest";
import { words } from "../support/agent";
import { answerOf, basic } from "../support/app";
import { encode } from "../support/http";
import { newEmail, PASSWORD, sharedLogi } from "../support/logi";
import { connectTo } from "../support/merging";

const logi = sharedLogi();
const PARENT = "https://parent.example";
const LOGIN = "https://app.example/login?via=parent";
const EXIT = `${PARENT}/goodbye`;
const OVER = "the SecureKey session has ended or been idle too long";
const IN_A_FRAME = { "sec-fetch-dest": "iframe" };

const settings = (securekey, fields) => ({
  directory: "own",
  initiate_login_uri: LOGIN,
  allowed_origins: [PARENT],
  securekey: { enabled: true, client_addresses: ["127.0.0.1"], ...securekey },
  ...fields,
});
const embedded = (...args) => logi.app(settings(...args));
const base = (app) => `/securekey/${app.client_id}`;
const keyPath = (app) => `${base(app)}/rdTemplate/rdGetSecureKey.aspx`;
const ask = (app, form = {}, headers = {}) => app.call(keyPath(app), { Username: "bob", ...form }, headers);
const keyFor = async (app, form) => (await ask(app, form)).text;
const spend = (app, rdSecureKey, agent = logi.agent(), more = {}) =>
  agent.send(`${logi.api}${base(app)}/rdPage.aspx?${encode({ rdSecureKey, ...more })}`);
const silently = async (app, agent) => answerOf(await agent.send(app.request({ prompt: "none" }).url));
const manage = (app, route, json) => logi.manage(route.replace(" ", ` /applications/${app.id}`), json);

async function whyOf(reply) {
  return (await logi.manage(`GET /requests/${reply.headers["x-logi-request-id"]}`)).body.error_description;
}

/** The whole exchange. Each step is one request, so a page on the way would fail it. */
async function enter(app, form, agent = logi.agent()) {
  await spend(app, await keyFor(app, form), agent);
  const request = app.request();
  const tokens = await app.redeem(await agent.send(request.url), request);
  return { agent, ...tokens, claims: decodeJwt(tokens.id_token) };
}

/** The shared server's clock stands for everyone, so this app's rows grow old instead. */
async function pass(app, seconds) {
  const older = "SET expires_at = expires_at - make_interval(secs => $2)";
  await logi.sql(`UPDATE secure_keys ${older} WHERE app_id = $1`, app.id, seconds);
  const users = "SELECT user_id FROM subjects WHERE app_id = $1";
  await logi.sql(`UPDATE sessions ${older} WHERE user_id IN (${users})`, app.id, seconds);
}

const app = await embedded();

describe("asking for a key", () => {
  test("by GET or POST, in any case, gives plain text that is neither cached, stored nor logged", async () => {
    const headers = { authorization: basic(app.client_id, app.client_secret) };
    for (const reply of [
      await ask(app),
      await logi.send(`${keyPath(app)}?Username=bob`, { headers }),
      await logi.send(`${keyPath(app)}?Username=bob`, { method: "POST", headers }),
      await logi.send(`${keyPath(app).toLowerCase()}?USERNAME=bob`, { headers }),
    ]) {
      expect(reply.text).toMatch(/^logi_sk_[0-9a-f]{64}$/);
      expect(reply.headers).toMatchObject({ "content-type": "text/plain; charset=utf-8", "cache-control": "no-store" });
      expect((await spend(app, reply.text)).status).toBe(302);
      expect(JSON.stringify(await logi.sql("SELECT * FROM secure_keys")) + logi.output()).not.toContain(reply.text);
    }
  });

  test.each([
    ["127.0.0.0/8", 200],
    ["127.0.0.0 0.0.255.255", 200],
    ["127.0.*.*", 200],
    ["localhost", 200],
    ["192.0.2.1", 403],
    ["192.0.2.0/24", 403],
    ["127.1.0.0 0.0.255.255", 403],
  ])("with %s on the list, a caller on loopback gets %i", async (entry, status) => {
    const reply = await ask(await embedded({ client_addresses: [entry] }), {}, { "x-forwarded-for": "192.0.2.1" });
    expect(reply.status).toBe(status);
    if (status === 403) expect(reply.body.error_description).toMatch(/not in securekey.client_addresses: 127.0.0.1/);
  });

  test("takes the app's own Basic credentials, unless the owner turns that off", async () => {
    const other = await embedded({ require_secret: false });
    const bare = await logi.send(keyPath(app), { form: { Username: "bob" } });
    expect([bare.status, bare.headers["www-authenticate"]]).toEqual([401, 'Basic realm="logi"']);
    for (const authorization of [basic(app.client_id, "wrong"), basic(other.client_id, other.client_secret)])
      expect(await ask(app, {}, { authorization })).toMatchObject({ status: 401, body: { error: "invalid_client" } });
    expect((await logi.send(`${keyPath(other)}?Username=bob`)).status).toBe(200);
  });

  test.each([
    [{ Username: " " }, "Username is required"],
    [{ Username: ["bob", "eve"] }, "Username is repeated"],
    [{ Username: "a\nb" }, "Username cannot have a control character"],
    [{ ClientBrowserAddress: "here" }, "ClientBrowserAddress must be an IP address"],
    [{ note: "한".repeat(1400) }, "Roles, Rights and custom parameters can take at most 4096 bytes together"],
  ])("%#: a bad parameter is named", async (form, error_description) => {
    expect(await ask(app, form)).toMatchObject({ status: 400, body: { error_description } });
  });

  test("it is off by default, and only for an own directory with an address list", async () => {
    const plain = await logi.app({ directory: "own" });
    expect(plain.securekey).toMatchObject({ enabled: false, require_secret: true, idle_timeout_minutes: 20 });
    expect((await ask(plain)).body.error_description).toBe("SecureKey is not enabled for this app");
    expect((await logi.register(settings({}, { directory: "shared" }))).text).toContain("its own directory");
    expect((await logi.register(settings({ client_addresses: [] }))).text).toContain("at least one entry");
    expect((await logi.register(settings({ client_addresses: ["10.0.0.0 255.0.0.0"] }))).text).toContain("subnet mask");
  });
});

describe("spending it", () => {
  test("leads to initiate_login_uri, with the report on the app's own origin and a partitioned cookie", async () => {
    const reply = await spend(app, await keyFor(app), logi.agent(), { rdReport: "//x.example/a&b", year: "2026" });
    expect(reply.location.href.startsWith(`${LOGIN}&`)).toBe(true);
    const { iss, target_link_uri } = answerOf(reply);
    const target = new URL(target_link_uri);
    expect([iss, target.origin]).toEqual([logi.api, "https://app.example"]);
    expect(Object.fromEntries(target.searchParams)).toEqual({ rdReport: "//x.example/a&b", year: "2026" });
    const [cookie] = reply.headers["set-cookie"];
    expect(cookie.split("; ")).toEqual(expect.arrayContaining(["HttpOnly", "Secure", "SameSite=None", "Partitioned"]));
  });

  test("works once, even when tried at once, and a HEAD or a prefetch does not count", async () => {
    const key = await keyFor(app);
    const url = `${base(app)}/rdPage.aspx?rdSecureKey=${key}`;
    await logi.send(url, { method: "HEAD" });
    await logi.send(url, { headers: { "sec-purpose": "prefetch" } });
    const replies = await Promise.all([1, 2, 3].map(() => spend(app, key)));
    expect(replies.map(({ status }) => status).sort()).toEqual([302, 400, 400]);
    const late = replies.find(({ status }) => status === 400);
    expect(await whyOf(late)).toBe("SecureKey already used");
    expect(words(late)).toContain("This link no longer works");
    expect(late.headers["content-security-policy"]).toMatch(new RegExp(`frame-ancestors ${PARENT}(;|$)`));
  });

  test("works for 60 seconds", async () => {
    const app = await embedded();
    const early = await keyFor(app);
    const late = await keyFor(app);
    await pass(app, 50);
    expect((await spend(app, early)).status).toBe(302);
    await pass(app, 10);
    expect(await whyOf(await spend(app, late))).toBe("SecureKey expired");
  });

  test("works only from the named browser address, unless that is 0.0.0.0", async () => {
    for (const ClientBrowserAddress of ["127.0.0.1", "::ffff:127.0.0.1", "::1", "0.0.0.0", ""])
      expect((await spend(app, await keyFor(app, { ClientBrowserAddress }))).status, ClientBrowserAddress).toBe(302);
    const key = await keyFor(app, { ClientBrowserAddress: "192.0.2.7" });
    const reply = await spend(app, key, logi.agent({ "x-forwarded-for": "192.0.2.7" }));
    expect(await whyOf(reply)).toBe("SecureKey is for another browser address");
  });

  test("an app without initiate_login_uri is told so, and the key is kept", async () => {
    const app = await embedded({}, { initiate_login_uri: null });
    const key = await keyFor(app);
    expect(await whyOf(await spend(app, key))).toContain("no initiate_login_uri");
    await app.edit({ initiate_login_uri: LOGIN });
    expect((await spend(app, key)).status).toBe(302);
  });

  test("the request log shows each step, and never the key", async () => {
    const app = await embedded();
    const key = await keyFor(app);
    await spend(app, key);
    await spend(app, key);
    const log = await manage(app, "GET /requests?endpoint=securekey&after=0");
    expect(log.body.requests).toMatchObject([
      { status: 200, details: { step: "get key", username: "bob" } },
      { status: 302, details: { step: "spend key" } },
      { status: 400, error_description: "SecureKey already used" },
    ]);
    expect(log.text).not.toContain(key);
  });
});

describe("the tokens", () => {
  test("carry roles, rights and session_params, also after a refresh", async () => {
    const session_params = { myParam: "10", region: "서울 & more", long: "x".repeat(3000) };
    const tokens = await enter(app, { Roles: "Worker, Manager ", Rights: "View,Update", ...session_params });
    const refreshed = (await app.refresh(tokens.refresh_token)).body;
    const userinfo = (await logi.userinfo(refreshed.access_token)).body;
    for (const claims of [tokens.claims, decodeJwt(tokens.access_token), decodeJwt(refreshed.access_token), userinfo]) {
      expect(claims).toMatchObject({ roles: ["Worker", "Manager"], rights: ["View", "Update"] });
      expect(claims.session_params).toEqual(session_params);
    }
  });

  test("have the stored roles without Roles, and the roles' permissions without Rights", async () => {
    const app = await embedded();
    await manage(app, "POST /roles", { name: "Analyst", permissions: ["read:reports"] });
    const { sub } = (await enter(app)).claims;
    await manage(app, `PUT /users/${sub}/roles`, { roles: ["user"] });
    for (const [form, roles, rights] of [
      [{ Roles: "analyst,Unknown" }, ["analyst", "Unknown"], ["read:reports"]],
      [{}, ["user"], ["read:profile", "write:profile"]],
      [{ Rights: "View" }, ["user"], ["View"]],
      [{ Roles: "" }, [], []],
    ])
      expect((await enter(app, form)).claims).toMatchObject({ sub, roles, rights });
  });

  test("are for whoever has the Username, who is never a password account", async () => {
    const email = newEmail();
    const json = { clientId: app.client_id, email, password: PASSWORD, name: "Kim" };
    const { id } = (await logi.send("/api/v1/auth/register", { json })).body.data.user;
    const subs = [];
    for (const Username of [email, id, email.toUpperCase(), email]) {
      const { claims } = await enter(app, { Username });
      expect(claims.email).toBeUndefined();
      subs.push(claims.sub);
    }
    expect(new Set([id, ...subs]).size).toBe(4);
    expect(subs[3]).toBe(subs[0]);
  });

  test("are refused to someone whom the app has disabled, or whom its access rule keeps out", async () => {
    const app = await embedded({}, { access_policy: "roles", access_roles: ["admin"] });
    const refused = await spend(app, await keyFor(app, { Roles: "user" }));
    expect(await whyOf(refused)).toBe("the user has no role that the app lets in");
    expect(words(refused)).toMatch(/role/);
    const { claims, refresh_token } = await enter(app, { Roles: "Admin" });
    await manage(app, `POST /users/${claims.sub}/disable`);
    expect((await app.refresh(refresh_token)).body.error).toBe("invalid_grant");
    expect(await whyOf(await spend(app, await keyFor(app, { Roles: "Admin" })))).toBe("the app has disabled this user");
  });

  test("wait for approval where the app asks for it", async () => {
    const app = await embedded({}, { access_policy: "approval" });
    expect(await whyOf(await spend(app, await keyFor(app)))).toContain("awaiting approval");
    const { users } = (await manage(app, "GET /users?state=pending")).body;
    expect(users).toMatchObject([{ username: "bob" }]);
    await manage(app, `POST /users/${users[0].id}/approve`);
    expect((await enter(app)).claims.sub).toBe(users[0].sub);
  });
});

describe("the session", () => {
  test.each([
    ["another person", { Username: "eve", Roles: "admin" }],
    ["the same person with other roles", { Roles: "user" }],
  ])("is replaced, with its tokens, by a key for %s", async (_name, form) => {
    const first = await enter(app, { Roles: "admin", left: "over" });
    const second = await enter(app, form, first.agent);
    expect([second.claims.roles, second.claims.session_params]).toEqual([[form.Roles], {}]);
    expect((await app.refresh(first.refresh_token)).body.error).toBe("invalid_grant");
    expect((await logi.userinfo(first.access_token)).status).toBe(401);
  });

  test("replaces one that a password opened", async () => {
    const email = newEmail();
    const agent = logi.agent();
    await logi.send("/api/v1/auth/register", {
      json: { clientId: app.client_id, email, password: PASSWORD, name: "Kim" },
    });
    await logi.sql("UPDATE emails SET verified_at = now() WHERE address = $1", email);
    await agent.signIn({ email, password: PASSWORD }, app.request().url);
    const earlier = await app.tokens(agent);
    expect((await enter(app, {}, agent)).claims.name).toBe("bob");
    expect((await app.refresh(earlier.refresh_token)).body.error).toBe("invalid_grant");
  });

  test("is shared by frames whose keys say the same, and exit ends the tokens of all", async () => {
    const app = await embedded({ exit_url: EXIT });
    const first = await enter(app, { Roles: "user" });
    const second = await enter(app, { Roles: "user" }, first.agent);
    expect((await logi.userinfo(first.access_token)).status).toBe(200);
    expect((await first.agent.send(`${logi.api}${base(app)}/exit`)).location.href).toBe(EXIT);
    for (const { refresh_token } of [first, second])
      expect((await app.refresh(refresh_token)).body.error).toBe("invalid_grant");
    expect((await silently(app, first.agent)).error).toBe("login_required");
  });

  test("ends at the app's ordinary logout, with or without a hint, but not at a prefetch of it", async () => {
    for (const hasHint of [true, false]) {
      const { agent, id_token, refresh_token } = await enter(app);
      const url = `${logi.api}/oauth/logout?${encode(hasHint ? { id_token_hint: id_token } : { client_id: app.client_id })}`;
      await agent.send(url, { headers: { "sec-purpose": "prefetch" } });
      expect(await silently(app, agent)).toHaveProperty("code");
      await agent.send(url);
      expect((await silently(app, agent)).error).toBe("login_required");
      expect((await app.refresh(refresh_token)).body.error).toBe("invalid_grant");
    }
  });

  test("ends after 20 idle minutes, which each use puts off, and the browser then goes to the exit URL", async () => {
    const app = await embedded({ exit_url: EXIT });
    const { agent, refresh_token } = await enter(app);
    await pass(app, 19 * 60);
    const refreshed = (await app.refresh(refresh_token)).body;
    await pass(app, 19 * 60);
    expect(await app.tokens(agent)).toHaveProperty("access_token");
    await pass(app, 20 * 60);
    expect((await app.refresh(refreshed.refresh_token)).body.error_description).toBe(OVER);
    expect((await logi.userinfo(refreshed.access_token)).status).toBe(401);
    expect((await agent.send(app.request().url)).location.href).toBe(EXIT);
  });

  test("without an exit URL, a frame says that it is over, after the app's own idle time", async () => {
    const app = await embedded({ idle_timeout_minutes: 1 });
    const { agent } = await enter(app, {}, logi.agent(IN_A_FRAME));
    await pass(app, 60);
    const page = await agent.send(app.request().url);
    expect(words(page)).toContain("Your session has ended");
    expect(page.headers["content-security-policy"]).toContain(`frame-ancestors ${PARENT}`);
  });

  test("stops working when SecureKey is turned off", async () => {
    const app = await embedded();
    const { agent, refresh_token } = await enter(app);
    const key = await keyFor(app);
    // The refusal must not wait for the job that revokes the grant, so that job is held back.
    const holder = await connectTo(logi);
    await holder.query("BEGIN");
    await holder.query("SELECT FROM grants WHERE app_id = $1 FOR SHARE", [app.id]);
    await app.edit({ securekey: { enabled: false } });
    expect((await app.refresh(refresh_token)).body.error_description).toBe(OVER);
    await holder.query("COMMIT");
    expect((await silently(app, agent)).error).toBe("login_required");
    expect(await whyOf(await spend(app, key))).toBe("SecureKey is not enabled for this app");
  });
});

test("a key, a session or a token of one app works in no other directory", async () => {
  const other = await embedded();
  const shared = await logi.app();
  const key = await keyFor(app);
  expect(await whyOf(await spend(other, key))).toBe("SecureKey not found");
  expect(await whyOf(await spend(shared, key))).toBe("SecureKey is not enabled for this app");
  expect((await spend(app, key)).status).toBe(302);

  const here = await enter(app);
  const there = await enter(other);
  expect(here.claims.sub).not.toBe(there.claims.sub);
  // The cookie is also sent under each name that another kind of session has.
  const jar = here.agent.jar(logi.api);
  const [[ownName, token], [otherName]] = [here, there].map(({ agent }) =>
    [...agent.jar(logi.api)].find(([name]) => name.startsWith("securekey_")),
  );
  const asFull = [ownName, otherName].map((name) => name.replace("securekey_", "session_id_"));
  for (const name of [otherName, "session_id", ...asFull]) jar.set(name, token);
  for (const stranger of [other, shared]) {
    expect((await silently(stranger, here.agent)).error).toBe("login_required");
    expect((await stranger.refresh(here.refresh_token)).body.error).toBe("invalid_grant");
    expect(await stranger.introspect(here.access_token)).toEqual({ active: false });
  }
  expect(await here.agent.isSignedIn()).toBe(false);
  expect(await silently(app, here.agent)).toHaveProperty("code");
  jar.delete(ownName);
  expect((await silently(app, here.agent)).error).toBe("login_required");
});
