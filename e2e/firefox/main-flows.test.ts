// The main flows once more, in Firefox. Its cookies, its policy checks and its form posts are not Chromium's.

import { decodeJwt } from "jose";
import { afterAll, beforeAll, expect, test } from "vitest";
import { App } from "../support/app";
import { startFirefox } from "../support/firefox";
import { encode } from "../support/http";
import { newEmail, PASSWORD, sharedLogi } from "../support/logi";
import { newOrganization } from "../support/organizations";
import { newService, PERSISTENT, SamlApp } from "../support/saml-app";
import { startSite } from "../support/site";
import { totpAt } from "../support/totp";
import { DIALOG, openTab, rowWith } from "./tab";

const logi = sharedLogi();
const site = await startSite();
const BACK = "Back at the app";
const CALLBACK = `${site.origin}/cb`;
site.on("/cb", () => `<h1>${BACK}</h1>`);
let firefox;

beforeAll(async () => {
  firefox = await startFirefox();
});
afterAll(() => Promise.all([firefox?.stop(), site.stop()]));

async function tabAt(url) {
  const tab = await openTab(firefox.browser);
  await tab.open(url);
  return tab;
}

async function tokensOnReturn(tab, app, request) {
  await tab.sees(BACK);
  return app.redeem({ location: new URL(await tab.url()) }, request);
}

test("someone signs up by mail on the way to an app", async () => {
  const app = await logi.app({ redirect_uris: [CALLBACK] });
  const request = app.request();
  const email = newEmail();
  const tab = await tabAt(request.url);
  await tab.press("Create account");
  await tab.sees("Create your account");
  await tab.type("Email", email);
  await tab.type("Password", PASSWORD);
  await tab.press("Create account");
  await tab.sees("Check your");
  await tab.open((await logi.mailbox.nth(email, 1)).link);
  await tab.press("Verify email");
  await tab.press("Allow");
  const { id_token } = await tokensOnReturn(tab, app, request);
  expect(decodeJwt(id_token)).toMatchObject({ email, email_verified: true });
});

test("past a wrong password, Allow reaches an app that redirects again", async () => {
  const app = await logi.app({ redirect_uris: [`${site.origin}/onward`] });
  const person = await logi.person();
  const elsewhere = CALLBACK.replace("127.0.0.1", "localhost");
  site.on("/onward", ({ url }) => url.searchParams.has("code") && { redirect: elsewhere });

  const tab = await tabAt(app.request().url);
  await tab.signIn({ email: person.email, password: "a wrong password" });
  await tab.sees("Incorrect email or password.");
  expect(await tab.valueOf("Email")).toBe(person.email);
  await tab.signIn(person);
  await tab.press("Allow");
  await tab.sees(BACK);
  expect(await tab.url()).toBe(elsewhere);
});

test("form_post delivers a code that works", async () => {
  const app = await logi.app({ redirect_uris: [`${site.origin}/posted`] });
  const person = await logi.person();
  const request = app.request({ response_mode: "form_post" });
  let posted;
  site.on("/posted", ({ body }) => {
    posted = body;
    return `<h1>${BACK}</h1>`;
  });
  const tab = await tabAt(request.url);
  await tab.signIn(person);
  await tab.press("Allow");
  await tab.sees(BACK);
  const { id_token } = await app.redeem({ location: new URL(`app:?${posted}`) }, request);
  expect(decodeJwt(id_token).email).toBe(person.email);
});

test("an app signs someone out, and they come back to it", async () => {
  const bye = `${site.origin}/bye`;
  site.on("/bye", () => "<h1>Goodbye</h1>");
  const app = await logi.app({ redirect_uris: [CALLBACK], post_logout_redirect_uris: [bye] });
  const request = app.request();
  const tab = await tabAt(request.url);
  await tab.signIn(await logi.person());
  await tab.press("Allow");
  const { id_token } = await tokensOnReturn(tab, app, request);

  await tab.open(`${logi.api}/oauth/logout?${encode({ id_token_hint: id_token, post_logout_redirect_uri: bye })}`);
  await tab.sees("Goodbye");
  await tab.open(app.request({ prompt: "none" }).url);
  expect(await tab.url()).toContain("error=login_required");
});

test("the account page saves a nickname, and signs out", async () => {
  const person = await logi.member();
  const tab = await tabAt(`${logi.start}/account`);
  await tab.signIn(person);
  await tab.type("Nickname", "Haneul");
  await tab.press("Save changes");
  await tab.sees("Saved");
  expect((await person.api("GET /me")).body.nickname).toBe("Haneul");
  // The page fetches itself again after a save.
  await tab.settles();

  await tab.press("Sign out");
  await tab.sees("signed out");
  await tab.open(`${logi.start}/account`);
  expect(await tab.url()).toContain("/session/new");
});

test("an authenticator app is set up, and asked for in another browser", async () => {
  const person = await logi.person();
  const app = await logi.app({ redirect_uris: [CALLBACK], mfa_policy: "required" });
  const first = await tabAt(app.request().url);
  await first.signIn(person);
  await first.press("Authenticator app");
  const secret = (await first.shown("Or enter this key")).replaceAll(" ", "");
  await first.type("Code", totpAt(secret, Date.now()));
  await first.press("Verify");
  await first.sees("Save your recovery codes");
  await first.press("Continue");
  await first.press("Allow");
  await first.sees(BACK);

  const request = app.request();
  const second = await tabAt(request.url);
  await second.signIn(person);
  // A code works once, and the next one is taken early.
  await second.type("Code", totpAt(secret, Date.now() + 30_000));
  await second.press("Verify");
  expect(decodeJwt((await tokensOnReturn(second, app, request)).id_token).amr).toContain("otp");
});

test("a developer makes an app in the console, and signs in to it", async () => {
  const developer = await logi.createUser("developer");
  const tab = await tabAt(`${logi.start}/developer`);
  await tab.signIn(developer);
  await tab.press("Any OIDC software");
  await tab.type("Name", "Acme Notes");
  await tab.type("Redirect URIs", CALLBACK);
  await tab.press("Create app");
  const app = new App(logi, {
    client_id: await tab.shown("Client ID"),
    client_secret: await tab.shown("Client secret"),
    redirect_uris: [CALLBACK],
  });
  await tab.press("Done");

  const request = app.request();
  await tab.open(request.url);
  await tab.press("Allow");
  expect(decodeJwt((await tokensOnReturn(tab, app, request)).id_token).sub).toBe(developer.id);
});

test("an invited owner removes someone and invites someone on the organization page", async () => {
  const organization = await newOrganization(logi, await logi.app());
  const colleague = await organization.member();
  const owner = newEmail();
  const invited = newEmail();
  await organization.call("POST /invitations", { email: owner, roles: ["owner"] });
  const tab = await tabAt((await logi.mailbox.nth(owner, 1)).link);
  await tab.type("Password", PASSWORD);
  await tab.press("Create account");

  await tab.press("Remove", rowWith(colleague.email));
  await tab.press("Remove", DIALOG);
  await expect
    .poll(async () => (await organization.call("GET /members")).body.members)
    .toMatchObject([{ email: owner }]);

  await tab.press("Invitations");
  // The page of members has such a button too.
  await expect.poll(tab.url).toMatch(/\/invitations$/);
  await tab.press("Invite");
  await tab.type("Email", invited);
  await tab.press("Send invitation");
  await tab.press("Done");
  expect((await logi.mailbox.nth(invited, 1)).text).toContain(organization.name);
});

test("a SAML app asks by POST and is answered by POST, the second time with no page", async () => {
  const saml = newService(site.origin);
  const service = await (await SamlApp.create(logi, { saml })).service({ identifierFormat: PERSISTENT });
  const person = await logi.createUser();
  const named = [];
  site.on("/wiki", () => '<a href="/wiki/login">Enter</a>');
  site.on("/wiki/login", () => service.getAuthorizeFormAsync("", {}));
  site.on(new URL(saml.acs_urls[0]).pathname, async ({ body }) => {
    const { profile } = await service.validatePostResponseAsync(Object.fromEntries(new URLSearchParams(body)));
    return `<h1>Answer ${named.push(profile.nameID)}</h1><a href="/wiki/login">Again</a>`;
  });

  const tab = await tabAt(`${site.origin}/wiki`);
  await tab.press("Enter");
  await tab.signIn(person);
  await tab.press("Allow");
  await tab.press("Again");
  await tab.sees("Answer 2");
  expect(named).toEqual([person.id, person.id]);
});
