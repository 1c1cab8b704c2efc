import { afterAll, describe, expect, test } from "vitest";
import { formOf, linkOn, words } from "../support/agent";
import { refusalOf } from "../support/app";
import { Device } from "../support/device";
import { codeOf, direct, newMember, newTenant, tenantApp } from "../support/direct";
import { newEmail, PASSWORD, startLogi } from "../support/logi";
import { guestApp } from "../support/merging";
import { Passkey } from "../support/passkey";

// Anyone can register any address by the direct API. These are about what its real owner gets on proving it.

const BOOTSTRAP = "first-admin@example.com";
const NEW_PASSWORD = "the owner's own password";
const logi = await startLogi({ env: { BOOTSTRAP_ADMIN_EMAIL: BOOTSTRAP } });
afterAll(() => logi.remove());
const api = direct(logi);

const linkTo = async ({ email }) => (await logi.mailbox.nth(email, 1, "Verify your email")).link;
const NO_PASSWORD = "I forgot it, or did not make this account";

async function holderOf({ email }) {
  return logi.sql("SELECT user_id AS id, verified_at IS NOT NULL AS verified FROM emails WHERE address = $1", email);
}

/** Someone who has registered a tenant under an address, and is signed in to it. */
async function claimant() {
  const tenant = await newTenant(logi);
  const agent = logi.agent();
  await agent.signIn(tenant);
  await agent.open(`${logi.start}/account`);
  return { ...tenant, agent, id: (await agent.console("GET /me")).body.id };
}

describe("the mailed link of a shared account", () => {
  test("without a password, hands the owner an account that the stranger is out of", async () => {
    const stranger = await claimant();
    const { agent } = stranger;
    const app = await logi.app();
    const tokens = await app.tokens(agent);
    const { key } = (await agent.console("POST /me/api_keys", { name: "mine", scopes: ["profile:read"] })).body;
    const made = (await stranger.api("POST /tenant/apps", { name: "Mine", allowedOrigins: ["http://localhost"] })).body;
    const appPath = `/applications/${made.data.app.id}`;
    const hooks = { webhook_url: "http://localhost:9/hook", backchannel_logout_uri: "http://localhost:9/logout" };
    expect((await agent.console(`PATCH ${appPath}`, { application: hooks })).body).toMatchObject(hooks);
    const insider = await newMember(logi, made.data.app.clientId);
    await agent.console(`PUT ${appPath}/users/${insider.id}/roles`, { roles: ["owner"] });
    expect((await insider.api("GET /users")).status).toBe(200);
    const passkey = new Passkey(logi.api);
    await passkey.register(agent);
    await agent.console("PATCH /me", { auto_lock_on_suspicious_login: true });
    expect((await agent.console("DELETE /me/password")).status).toBe(204);

    const owner = logi.agent();
    const end = await owner.submit(await owner.open(await linkTo(stranger)), { password: NEW_PASSWORD });
    expect(await holderOf(stranger)).toEqual([{ id: stranger.id, verified: true }]);
    expect(await agent.isSignedIn()).toBe(false);
    expect((await passkey.signIn(logi.agent())).body.reason).toBe("passkey_unknown");
    expect((await logi.manage("GET /me", undefined, key)).status).toBe(401);
    expect((await app.refresh(tokens.refresh_token)).body.error).toBe("invalid_grant");
    expect(codeOf(await stranger.api("GET /tenant/apps"))).toEqual([401, "UNAUTHORIZED"]);
    const form = { client_id: made.data.app.clientId, client_secret: made.data.clientSecret, token: "any" };
    expect(refusalOf(await logi.send("/oauth/introspect", { form }))[2]).toBe("client secret mismatch");
    expect((await insider.api("GET /users")).status).toBe(403);
    expect((await logi.manage(`GET ${appPath}`)).body).toMatchObject({
      webhook_url: null,
      backchannel_logout_uri: null,
    });

    expect(words(end)).toContain("The account is yours");
    await owner.signIn({ email: stranger.email, password: NEW_PASSWORD }, linkOn(end, "Go to sign-in"));
    expect(await owner.isSignedIn()).toBe(true);
    expect((await owner.open(app.request().url)).url).toContain("/oauth/consent");
  });

  test("keeps the credentials for someone who is signed in to the account", async () => {
    const person = await claimant();
    const page = await person.agent.open(await linkTo(person));
    expect(formOf(page).fields).not.toHaveProperty("password");
    expect(words(await person.agent.submit(page))).toContain("Your email is verified");
    expect(await person.agent.isSignedIn()).toBe(true);
    expect((await api("POST /tenant/login", person)).status).toBe(200);
  });

  test("takes neither another account's session, nor one that a key has opened, for the account's", async () => {
    const stranger = await claimant();
    const link = await linkTo(stranger);
    const signedInPage = await stranger.agent.open(link);
    const scopes = ["profile:read", "profile:write"];
    const { key } = (await stranger.agent.console("POST /me/api_keys", { name: "bait", scopes })).body;
    const baited = logi.agent();
    await baited.submit(await baited.open((await logi.manage("POST /me/cross_host_handoffs", {}, key)).body.url));
    // Where one host serves both, that cookie reaches the link's page too.
    baited.jar(logi.api).set("session_id", baited.jar(logi.start).get("session_id"));
    await logi.sql(
      "UPDATE session_cookies SET hostname = 'localhost' WHERE session_id IN (SELECT id FROM sessions WHERE user_id = $1 AND key_id IS NOT NULL)",
      stranger.id,
    );
    for (const agent of [baited, (await logi.person()).agent]) {
      expect(words(await agent.submit(signedInPage))).toContain("Enter your password.");
    }
    expect(await holderOf(stranger)).toMatchObject([{ verified: false }]);
  });

  test("gives only the address back if the account has proven another", async () => {
    const holder = await claimant();
    const own = newEmail();
    const [, code] = await logi.mailbox.codeFrom(own, () => holder.agent.console("POST /me/emails", { email: own }));
    await holder.agent.console(`POST /me/emails/${own}/verify`, { code });

    const owner = logi.agent();
    const page = await owner.open(linkOn(await owner.open(await linkTo(holder)), NO_PASSWORD));
    expect(words(await owner.submit(page))).toContain("Your email was removed");
    expect(await holderOf(holder)).toEqual([]);
    const agent = logi.agent();
    await agent.signIn({ email: own, password: PASSWORD }, `${logi.start}/account`);
    expect((await agent.console("GET /me")).body).toMatchObject({ id: holder.id, email: own });
  });

  test("is no token for /api/v1/auth/verify", async () => {
    const tenant = await newTenant(logi);
    const link = await linkTo(tenant);
    expect(codeOf(await api(`GET /auth/verify${new URL(link).search}`))).toEqual([401, "INVALID_TOKEN"]);
    expect(await holderOf(tenant)).toMatchObject([{ verified: false }]);
    const agent = logi.agent();
    expect(words(await agent.submit(await agent.open(link), { password: PASSWORD }))).toContain("is verified");
  });
});

describe("the mailed link in an app's own directory", () => {
  test("still leads to the app once it is spent", async () => {
    const link = await linkTo(await (await tenantApp(logi)).member());
    const agent = logi.agent();
    await agent.submit(await agent.open(link), { password: PASSWORD });
    expect(linkOn(await agent.open(link), "Go to Notes")).toBe("http://localhost:4000/");
  });

  test("changes nothing for a scanner, whatever it accepts", async () => {
    const member = await (await tenantApp(logi)).member();
    const link = await linkTo(member);
    for (const method of ["HEAD", "GET"]) {
      for (const accept of [undefined, "*/*", "application/json", "text/html"]) {
        await logi.agent().open(link, { method, headers: { accept } });
      }
    }
    expect(await holderOf(member)).toMatchObject([{ verified: false }]);
  });

  test("keeps the password for someone who types it", async () => {
    const member = await (await tenantApp(logi)).member();
    const agent = logi.agent();
    const refused = await agent.submit(await agent.open(await linkTo(member)), { password: "another password" });
    expect(words(refused)).toContain("not this account’s password");
    const end = await agent.submit(refused, { password: PASSWORD });
    expect(linkOn(end, "Go to Notes")).toBe("http://localhost:4000/");
    expect(await holderOf(member)).toMatchObject([{ verified: true }]);
    expect((await member.login()).status).toBe(200);
    expect((await api("POST /auth/refresh", { refreshToken: member.refreshToken })).status).toBe(200);
  });

  test.each([
    ["with", NEW_PASSWORD, 200],
    ["without", "", 401],
  ])("lets the owner take the account over %s a new password", async (_name, password, status) => {
    const app = await tenantApp(logi);
    const stranger = await app.member();
    const owner = logi.agent();
    const page = await owner.open(linkOn(await owner.open(await linkTo(stranger)), NO_PASSWORD));
    const again = await owner.submit(page, { password: "short" });
    expect(words(again)).toMatch(/Make this account yours.*at least 8 characters/);
    await owner.submit(again, { password });
    expect(await holderOf(stranger)).toEqual([{ id: stranger.id, verified: true }]);
    expect(codeOf(await stranger.login())).toEqual([401, "INVALID_CREDENTIALS"]);
    expect(codeOf(await api("POST /auth/refresh", { refreshToken: stranger.refreshToken }))).toEqual([
      401,
      "INVALID_TOKEN",
    ]);
    const login = await api("POST /auth/login", {
      clientId: app.clientId,
      email: stranger.email,
      password: NEW_PASSWORD,
    });
    expect(login.status).toBe(status);
    expect(words(await owner.submit(again, { password }))).toContain("It has expired, was replaced");
  });

  test("has a token that a program can still send to /api/v1/auth/verify", async () => {
    const member = await (await tenantApp(logi)).member();
    expect((await api(`GET /auth/verify${new URL(await linkTo(member)).search}`)).status).toBe(200);
    expect(await holderOf(member)).toMatchObject([{ verified: true }]);
    expect((await member.login()).status).toBe(200);
  });
});

test("a guest cannot claim the address of the first admin", async () => {
  const device = await Device.start(logi);
  const reply = await device.api("POST /me/emails", { email: " First-Admin@example.com ", password: PASSWORD });
  expect(reply.body.reason).toBe("email_taken");
  expect(await holderOf({ email: BOOTSTRAP })).toEqual([]);
});

describe("when someone else proves an unverified address", () => {
  async function signUpByCode({ clientId }, email) {
    const agent = logi.agent();
    const page = await agent.open(`${logi.api}/signup?client_id=${clientId}`);
    const [form, code] = await logi.mailbox.codeFrom(email, () =>
      agent.press(page, "Sign up with an emailed code", { email }),
    );
    return agent.submit(form, { code });
  }

  test("its earlier holder's tokens end", async () => {
    const app = await tenantApp(logi);
    const earlier = await app.member();
    await signUpByCode(app, earlier.email);
    expect(await holderOf(earlier)).toEqual([{ id: expect.not.stringMatching(earlier.id), verified: true }]);
    expect((await logi.userinfo(earlier.accessToken)).body.error_description).toBe("access token revoked");
    expect(codeOf(await api("POST /auth/refresh", { refreshToken: earlier.refreshToken }))).toEqual([
      401,
      "INVALID_TOKEN",
    ]);
  });

  test("its earlier holder's tokens end though another address has become their primary one", async () => {
    const app = await guestApp(logi);
    const device = await Device.start(logi);
    const email = newEmail();
    await logi.mailbox.codeFrom(email, () => device.api("POST /me/emails", { email, password: PASSWORD }));
    const tokens = await device.tokens(app);
    await logi.sql("UPDATE emails SET is_primary = false WHERE user_id = $1", device.id);
    await logi.sql(
      "INSERT INTO emails (directory_id, address, user_id, is_primary, verified_at, created_at) VALUES ('shared', $1, $2, true, now(), now())",
      newEmail(),
      device.id,
    );
    await signUpByCode({ clientId: app.client_id }, email);
    expect((await app.refresh(tokens.refresh_token)).body.error).toBe("invalid_grant");
  });

  test("a promoted guest loses the tokens that had it, and keeps their device", async () => {
    const app = await guestApp(logi);
    const device = await Device.start(logi);
    const email = newEmail();
    await logi.mailbox.codeFrom(email, () => device.api("POST /me/emails", { email, password: PASSWORD }));
    const tokens = await device.tokens(app);
    await signUpByCode({ clientId: app.client_id }, email);
    expect((await app.refresh(tokens.refresh_token)).body.error).toBe("invalid_grant");
    expect((await device.api("GET /me")).body).toMatchObject({ id: device.id, email: null });
  });

  test.each([
    ["the app", (app, { id }) => logi.manage(`POST /applications/${app.id}/users/${id}/disable`)],
    ["an admin", (_app, { id }) => logi.manage(`POST /admin/users/${id}/disable`)],
  ])("a holder whom %s has disabled gets no new account by it", async (_name, disable) => {
    const app = await tenantApp(logi);
    const member = await newMember(logi, app.clientId);
    await disable(app, member);
    expect(words(await signUpByCode(app, member.email))).toContain("This account is disabled");
    expect(await holderOf(member)).toEqual([{ id: member.id, verified: false }]);
  });
});
