// What someone without a mouse needs: Enter sends, the focus is never lost or hidden, and a failure is in view.

import { randomUUID } from "node:crypto";
import { expect, holdCall, openConsole, press, test, untilReady } from "../support/browser";
import { asksBeforeReload, button } from "../support/keyboard";
import { newOrganization, WITH_ROLES } from "../support/organizations";
import { newGroup } from "../support/people";

async function openSettings(page, logi) {
  const developer = await logi.developer();
  const app = await logi.app({ redirect_uris: ["http://localhost:4000/cb"] }, developer.key);
  await openConsole(page, logi, developer, `/developer/applications/${app.id}/settings`);
  return app;
}

test.describe("the console", () => {
  test("its first stop skips the sidebar", async ({ page, logi }) => {
    await openSettings(page, logi);
    await page.keyboard.press("Tab");
    await expect(page.getByRole("link", { name: "Skip to the page" })).toBeInViewport();
    await page.keyboard.press("Enter");
    await page.keyboard.press("Tab");
    await expect(page.locator("main :focus")).toHaveCount(1);
    expect(new URL(page.url()).hash).toBe("");
  });

  test("Enter in a dialog's list rotates no secret, and leaving on purpose is not asked about", async ({
    page,
    logi,
  }) => {
    const app = await openSettings(page, logi);
    const prompts = [];
    page.on("dialog", (dialog) => {
      prompts.push(dialog.type());
      return dialog.accept();
    });
    const dialog = page.getByRole("alertdialog");
    await button(page, "Rotate secret").press("Enter");
    await dialog.getByRole("combobox").press("Enter");
    await expect(button(dialog, "Cancel")).toBeEnabled();
    expect((await app.api("GET /events")).status).toBe(200);
    await button(dialog, "Rotate").press("Enter");
    await expect(page.getByText("Copy the secret now")).toBeVisible();

    await button(page, "Delete app").press("Enter");
    await page.keyboard.type(app.name);
    await page.keyboard.press("Enter");
    await page.waitForURL((url) => !url.pathname.includes(app.id));
    expect(prompts).toEqual([]);
  });

  test("a dialog opens on its field, Enter sends it, and a refusal leads back to the field", async ({ page, logi }) => {
    const name = `team-${randomUUID().slice(0, 8)}`;
    await openConsole(page, logi, await logi.createUser("admin"), "/admin/groups");
    await button(page, "Create group").press("Enter");
    const dialog = page.getByRole("alertdialog");
    await expect(dialog.getByLabel("Name")).toBeFocused();
    await page.keyboard.type("x".repeat(300));
    await dialog.getByLabel("Description").press("Enter");
    await expect(dialog.getByLabel("Name")).toBeFocused();
    await expect(dialog.getByRole("alert")).toHaveCount(1);
    await dialog.getByLabel("Name").fill(name);
    await page.keyboard.press("Enter");
    await expect(button(page, "Create group")).toBeFocused();
    expect((await logi.manage(`GET /admin/groups/${name}`)).status).toBe(200);
  });

  test("a removed row leaves the focus on a heading, and a group that is needed says by whom", async ({
    page,
    logi,
  }) => {
    const group = await newGroup(logi, { members: [await logi.member()] });
    await logi.app({ name: "Wiki", access_policy: "groups", access_groups: [group.name] });
    await openConsole(page, logi, await logi.createUser("admin"), `/admin/groups/${group.id}`);
    await button(page, "Remove").press("Enter");
    await expect(button(page, "Cancel")).toBeFocused();
    await button(page, "Remove from group").press("Enter");
    await expect(page.locator(":is(h1, h2):focus")).toHaveCount(1);

    await button(page, "Delete group").press("Enter");
    await expect(page.getByRole("alertdialog")).toContainText("It lets people in to Wiki.");
    await expect(button(page.getByRole("alertdialog"), "Delete group")).toBeDisabled();
  });

  test("a save that fails says so in view, and the bar covers no control that has the focus", async ({
    page,
    logi,
    context,
  }) => {
    await page.setViewportSize({ width: 360, height: 640 });
    await openSettings(page, logi);
    await page.getByLabel("Access token lifetime").fill("600");
    await context.setOffline(true);
    await page.keyboard.press("Enter");
    await expect(page.getByText("The server did not answer")).toBeInViewport();
    await context.setOffline(false);

    await page.locator("main form input").first().focus();
    const bar = page.locator("[data-save-bar]");
    while ((await bar.locator(":focus").count()) === 0) {
      const top = await page.evaluate(() => document.activeElement.getBoundingClientRect().top);
      expect(top).toBeLessThan((await bar.boundingBox()).y);
      await page.keyboard.press("Tab");
    }
    await button(page, "Save").press("Enter");
    await expect(page.locator(":is(h1, h2):focus")).toHaveCount(1);
  });

  test("the search keeps an Enter that comes before its results", async ({ page, logi }) => {
    const app = await openSettings(page, logi);
    await page.keyboard.press("Control+k");
    const route = await holdCall(page, "**/console/api/search?*", () =>
      page.getByRole("combobox", { name: "Search" }).fill(app.client_id),
    );
    await page.keyboard.press("Enter");
    await route.continue();
    await expect(page).toHaveURL(`${logi.start}/developer/applications/${app.id}`);
  });
});

test.describe("the account page", () => {
  test("a field keeps the focus and what is typed during a save, and asks before that is dropped", async ({
    page,
    logi,
  }) => {
    await openConsole(page, logi, await logi.member(), "/account");
    const nickname = page.getByLabel("Nickname");
    const name = page.getByLabel("Name", { exact: true });
    await name.fill("  Kim  ");
    await nickname.fill("one");
    const route = await holdCall(page, "**/console/api/me", () => page.keyboard.press("Enter"));
    await page.keyboard.type(" two");
    await route.continue();
    await expect(name).toHaveValue("Kim");
    await expect(nickname).toHaveValue("one two");
    await expect(nickname).toBeFocused();
    await asksBeforeReload(page);

    const save = button(page, "Save changes").first();
    await save.press("Enter");
    await expect(page.getByText("Saved", { exact: true })).toBeVisible();
    await expect(save).toBeFocused();
  });

  test("a session that has ended is said so, and what was typed stays", async ({ page, logi, context }) => {
    await openConsole(page, logi, await logi.member(), "/account");
    await page.getByLabel("Nickname").fill("one");
    await context.clearCookies();
    await page.keyboard.press("Enter");
    await expect(page.getByRole("dialog", { name: "Your session has ended" })).toBeVisible();
    await press(page, "Cancel");
    await expect(page.getByLabel("Nickname")).toHaveValue("one");
  });

  test("a key that is shown once is not reloaded away unasked", async ({ page, logi }) => {
    await openConsole(page, logi, await logi.member(), "/account/keys");
    await button(page, "Create key").press("Enter");
    await page.keyboard.type("Laptop");
    await page.keyboard.press("Enter");
    await expect(button(page, "Done")).toBeVisible();
    await asksBeforeReload(page);
  });
});

test("an organization's tab keeps the focus when it is opened", async ({ page, logi }) => {
  const app = await logi.app(WITH_ROLES);
  const owner = await logi.member();
  await app.tokens(owner.agent);
  const organization = await newOrganization(logi, app);
  await organization.add(owner, "owner");
  await openConsole(page, logi, owner, "/account");
  await page.goto(`${logi.api}/organizations/${organization.id}`);
  await untilReady(page);
  const tab = page.getByRole("link", { name: "Domains" });
  await tab.press("Enter");
  await page.waitForURL("**/domains");
  await untilReady(page);
  await expect(tab).toBeFocused();
});

test("on a phone, the manual's contents close when the focus leaves them", async ({ page, logi }) => {
  await page.setViewportSize({ width: 360, height: 640 });
  await page.goto(`${logi.api}/docs`);
  await page.locator(".docs[data-enhanced]").waitFor();
  await button(page, "Contents").press("Enter");
  const contents = page.getByRole("navigation", { name: "Manual" });
  await contents.getByRole("link", { name: "Console", exact: true }).press("Tab");
  await expect(contents).toBeHidden();
});
