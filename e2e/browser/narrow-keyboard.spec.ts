// At a keyboard and 360 px, where little of a page is in view at once.

import { expect, openConsole, signIn, test, untilReady } from "../support/browser";
import { newMember } from "../support/direct";
import { appAt, NARROW } from "../support/hosted";
import { asksBeforeReload, button, enter } from "../support/keyboard";
import { startLogi } from "../support/logi";
import { newOrganization } from "../support/organizations";

test.use(NARROW);

const OFFLINE = "The server did not answer";
const LOCAL = { redirect_uris: ["http://localhost:4000/cb"] };
const WHOLLY = { ratio: 0.95 };

test.describe("a failure is brought into view", () => {
  for (const [form, path, label, text] of [
    ["a new app", "/developer/applications/new", "Name", "Notes"],
    ["a recipe", "/developer/applications/new?recipe=gitea", "Address", "git.example.com"],
    ["the profile", "/account", "Name", "Kim"],
  ]) {
    test(`from the top of the form for ${form}`, async ({ page, logi, context }) => {
      await openConsole(page, logi, await logi.createUser("admin"), path);
      const field = page.getByLabel(label, { exact: true });
      await field.fill(text);
      await context.setOffline(true);
      await page.keyboard.press("Enter");
      await expect(page.locator("form").getByText(OFFLINE).last()).toBeInViewport(WHOLLY);
      await expect(field).toBeFocused();
      await expect(field).toHaveValue(text);
    });
  }

  test("under a button at the edge of the screen", async ({ page, logi, context }) => {
    const developer = await logi.developer();
    const app = await logi.app(LOCAL, developer.key);
    await logi.agent().open(app.request({ redirect_uri: "http://localhost:4000/cb/" }).url);
    await openConsole(page, logi, developer, `/developer/applications/${app.id}/logs`);
    await page.locator("main a[href*='/requests/']").press("Enter");
    await button(page, "Register this URI").evaluate((fix) => fix.scrollIntoView({ block: "end" }));
    await context.setOffline(true);
    await enter(page, "Register this URI");
    await expect(page.getByText(OFFLINE)).toBeInViewport(WHOLLY);
  });
});

test.describe("the focus", () => {
  test("shows the whole of each link in the console's rows that scroll", async ({ page, logi }) => {
    const developer = await logi.developer();
    const app = await logi.app(LOCAL, developer.key);
    await openConsole(page, logi, developer, `/developer/applications/${app.id}`);
    for (const name of ["Console", "App"]) {
      const links = await page.getByRole("navigation", { name, exact: true }).getByRole("link").all();
      await links[0].focus();
      for (const link of links.slice(1)) {
        await page.keyboard.press("Tab");
        await expect(link).toBeFocused();
        await expect(link).toBeInViewport(WHOLLY);
      }
    }
  });

  test("is in view once the next SAML certificate has been withdrawn", async ({ page }) => {
    const logi = await startLogi();
    try {
      await logi.manage("POST /admin/saml_certificates/rotate", { overlap_seconds: 86_400 });
      await openConsole(page, logi, await logi.createUser("admin"), "/admin/saml");
      await enter(page, "Withdraw");
      await enter(page, "Withdraw it");
      await expect(page.locator("h2:focus")).toBeInViewport(WHOLLY);
    } finally {
      await logi.remove();
    }
  });

  test("stays through the steps of adding a passkey, and after a failure", async ({ page, logi, site, context }) => {
    await page.goto((await appAt(logi, site, { mfa_policy: "required" })).request().url);
    await signIn(page, await logi.person());
    const passkey = page.getByRole("button", { name: /^Passkey/ });
    await expect(passkey).toBeEnabled();
    await passkey.press("Enter");
    await expect(page.getByRole("heading", { level: 1 })).toBeFocused();
    await context.setOffline(true);
    await enter(page, "Create passkey");
    await expect(page.getByText(OFFLINE)).toBeVisible();
    await expect(button(page, "Create passkey")).toBeFocused();
  });

  test("stays on the page when a new QR code is asked for", async ({ page, logi, site }) => {
    await page.goto((await appAt(logi, site)).request().url);
    await page.route("**/oauth/qr/start", (route) => route.abort(), { times: 1 });
    await page.getByRole("link", { name: /QR/ }).press("Enter");
    await enter(page, "Get a new code");
    await expect(page.getByRole("img", { name: /QR/ })).toBeVisible();
    await expect(page.getByRole("heading", { level: 1 })).toBeFocused();
  });

  test("goes back to an organization's name that was left empty", async ({ page, logi }) => {
    const organization = await newOrganization(logi, await logi.app());
    await openConsole(page, logi, await organization.member("owner"), "/account");
    await page.goto(`${logi.api}/organizations/${organization.id}/settings`);
    const name = page.getByLabel("Name", { exact: true });
    await name.clear();
    await enter(page, "Save changes");
    await expect(name).toHaveAttribute("aria-invalid");
    await expect(name).toBeFocused();
  });
});

test("on the page of an app's user, Enter sends, and a reload asks first", async ({ page, logi }) => {
  const developer = await logi.developer();
  const app = await logi.app({ ...LOCAL, directory: "own", direct_api: true }, developer.key);
  const stays = await newMember(logi, app.client_id);
  const goes = await newMember(logi, app.client_id);
  const path = `/applications/${app.id}/users/${stays.id}`;
  await openConsole(page, logi, developer, `/developer${path}`);
  await page.getByRole("checkbox", { name: /^admin/ }).press("Space");
  await asksBeforeReload(page);
  await page.keyboard.press("Enter");
  await expect(page.getByRole("heading", { name: "Roles" })).toBeFocused();
  expect((await logi.manage(`GET ${path}`)).body.roles).toContain("admin");

  await page.getByLabel("Find the duplicate").fill("nobody");
  await expect(page.getByRole("status").filter({ hasText: "No other user matches." })).toBeVisible();
  await page.getByLabel("Find the duplicate").fill(goes.email);
  await enter(page, "Preview");
  await page.getByLabel("Reason").fill("Ticket 42");
  await asksBeforeReload(page);
  await page.keyboard.press("Enter");
  await expect(button(page, "Cancel")).toBeFocused();
  await enter(page, "Merge users");
  await expect(page.getByText(`${goes.email} was merged into this user.`)).toBeVisible();
});

test("a form whose session has ended says so, and advises no reload", async ({ page, logi, context }) => {
  await openConsole(page, logi, await logi.member(), "/account");
  await page.getByLabel("Nickname").fill("one");
  await context.clearCookies();
  await page.keyboard.press("Enter");
  await enter(page.getByRole("dialog", { name: "Your session has ended" }), "Cancel");
  await expect(page.locator("form").getByRole("alert")).toHaveText("Your session has ended");
  await expect(page.getByLabel("Nickname")).toBeFocused();
  await expect(page.getByLabel("Nickname")).toBeInViewport();
});

test("in Arabic, an IPv6 address after its country reads from left to right", async ({ page, logi }) => {
  const address = "2001:db8::7";
  const person = await logi.member();
  await logi.sql("UPDATE sessions SET ip = $2, country = 'EG' WHERE user_id = $1", person.id, address);
  await openConsole(page, logi, person, "/account");
  await page.goto(`${logi.start}/account/sessions?lang=ar`);
  await untilReady(page);
  const lefts = await page
    .getByText(address)
    .first()
    .evaluate((element, text) => {
      const node = [...element.childNodes].find(({ data }) => data?.includes(text));
      const start = node.data.indexOf(text);
      return [...text].map((_, index) => {
        const range = new Range();
        range.setStart(node, start + index);
        range.setEnd(node, start + index + 1);
        return range.getBoundingClientRect().left;
      });
    }, address);
  expect(lefts).toEqual(lefts.toSorted((a, b) => a - b));
});
