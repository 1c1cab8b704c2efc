import { basic } from "../support/app";
import { copyField, expect, holdCall, openConsole, openTab, press, signIn, test } from "../support/browser";
import { startReceiver } from "../support/receiver";

async function openApp(page, logi, section = "", settings = {}) {
  const developer = await logi.developer();
  const app = await logi.app({ redirect_uris: ["http://localhost:4000/cb"], ...settings }, developer.key);
  await openConsole(page, logi, developer, `/developer/applications/${app.id}${section}`);
  return { app, developer, stored: async () => (await logi.manage(`GET /applications/${app.id}`)).body };
}

const scope = (page, name) => page.getByRole("checkbox", { name, exact: true });

test("saving the scopes keeps a drift Allow and another tab's change, and a phone shows the drift's state", async ({
  page,
  logi,
}) => {
  await page.setViewportSize({ width: 360, height: 720 });
  const { app, stored } = await openApp(page, logi, "/scopes");
  await logi.agent().open(app.request({ scope: "phone" }).url);
  await page.reload();
  await expect(page.getByText("Recorded", { exact: true }).filter({ visible: true })).toHaveCount(1);
  await scope(page, "roles").check();
  await press(page, "Allow");
  await expect(scope(page, "phone")).toBeChecked();
  await expect(scope(page, "roles")).toBeChecked();
  await app.edit({ allowed_scopes: ["openid", "profile", "phone", "address"] });
  await press(page, "Save");
  await expect(page.getByText("Saved", { exact: true })).toBeVisible();
  expect((await stored()).allowed_scopes.sort()).toEqual(["address", "openid", "phone", "profile", "roles"]);
});

test("what is typed during a save stays, and Back asks before dropping it", async ({ page, logi }) => {
  const { app, stored } = await openApp(page, logi);
  await openTab(page, "Branding");
  const name = page.getByLabel("Name");
  await name.fill("First");
  const route = await holdCall(page, `**/console/api/applications/${app.id}`, () => press(page, "Save"));
  await name.fill("Second");
  await route.continue();
  await expect(page.getByRole("heading", { level: 1, name: "First" })).toBeVisible();
  await expect(name).toHaveValue("Second");

  const asked = page.waitForEvent("dialog");
  await page.evaluate(() => history.back());
  await (await asked).dismiss();
  await expect(page).toHaveURL(/branding$/);
  await expect(name).toHaveValue("Second");
  await name.fill("Third");
  page.once("dialog", (dialog) => dialog.accept());
  await page.evaluate(() => history.back());
  await expect(page.getByRole("heading", { name: "Credentials" })).toBeVisible();
  expect((await stored()).name).toBe("First");
});

test("a cancelled dialog forgets its edits", async ({ page, logi }) => {
  const { app } = await openApp(page, logi, "/access");
  const edit = page.getByRole("list", { name: "Roles" }).getByRole("button", { name: "Edit" }).last();
  await edit.click();
  await page.getByLabel("Permissions").fill("delete:users");
  await press(page, "Cancel");
  await edit.click();
  await page.getByLabel("Description").fill("Everyone else");
  await press(page, "Save role");
  await expect(page.getByRole("alertdialog")).toBeHidden();
  expect((await logi.manage(`GET /applications/${app.id}/roles`)).body.roles.at(-1)).toMatchObject({
    description: "Everyone else",
    permissions: ["read:profile", "write:profile"],
  });

  await openTab(page, "Settings");
  const overlap = page.getByLabel("The old secret stops working");
  await press(page, "Rotate secret");
  await overlap.selectOption("In 30 days");
  await press(page, "Cancel");
  await press(page, "Rotate secret");
  await expect(overlap).toHaveValue("0");
});

test("a double click makes one app, and its webhook secret is shown", async ({ page, logi }) => {
  const developer = await logi.developer();
  await openConsole(page, logi, developer, "/developer/applications/new");
  await page.getByLabel("Name", { exact: true }).fill("Once");
  await page.getByRole("button", { name: "Create app" }).evaluate((button) => {
    button.click();
    button.click();
  });
  await expect(copyField(page, "Webhook secret")).toHaveText(/^whsec_/);
  expect(await logi.sql("SELECT name FROM apps WHERE owner_id = $1", developer.id)).toEqual([{ name: "Once" }]);
});

test("a test event says that it had no URL, and the badge follows a delivery", async ({ page, logi }) => {
  const receiver = await startReceiver();
  await openApp(page, logi, "/webhooks");
  await press(page, "Send test event");
  await expect(page.getByText("went only to the feed")).toBeVisible();
  await page.getByLabel("Webhook URL").fill(receiver.url);
  await press(page, "Save");
  await expect(page.getByText("Webhooks untried")).toBeVisible();
  const answered = new Promise((resolve) => (receiver.answer = (_request, reply) => resolve(reply)));
  await press(page, "Send test event");
  await expect(page.getByRole("table")).toContainText("Waiting");
  (await answered).end();
  await expect(page.getByText("Webhooks healthy")).toBeVisible();
  await expect(page.getByText("went only to the feed")).toBeHidden();
  receiver.stop();
});

test("the diagnosis of a wrong secret rotates it", async ({ page, logi }) => {
  const { app } = await openApp(page, logi);
  const revoke = (secret) => app.call("/oauth/revoke", { token: "x" }, { authorization: basic(app.client_id, secret) });
  await page.goto(`${logi.start}/developer/requests/${(await revoke("wrong")).body.request_id}`);
  await press(page, "Rotate secret");
  await press(page, "Rotate");
  expect((await revoke(await copyField(page, "Client secret").innerText())).status).toBe(200);
});

test("an app's own accounts are pointed out, and a logo that is missing gives way to the initial", async ({
  page,
  logi,
}) => {
  await page.route("https://app.example/logo.png", (route) => route.fulfill({ status: 404 }));
  const { app } = await openApp(page, logi, "", { directory: "own", logo_url: "https://app.example/logo.png" });
  await expect(page.getByText("This app has its own accounts")).toBeVisible();
  for (const url of [page.url(), app.request().url]) {
    await page.goto(url);
    await expect(page.getByRole("main").getByText("A", { exact: true })).toBeVisible();
    await expect(page.locator("img")).toHaveCount(0);
  }
});

test("after the session has ended, a save and a list both offer to sign in", async ({ page, context, logi }) => {
  const { developer, stored } = await openApp(page, logi, "/branding");
  const endSession = () => logi.sql("UPDATE sessions SET ended_at = now() WHERE user_id = $1", developer.id);
  await page.getByLabel("Name").fill("Kept");
  await endSession();
  await press(page, "Save");
  const opened = context.waitForEvent("page");
  await page.getByRole("link", { name: "Sign in again" }).click();
  const tab = await opened;
  await signIn(tab, developer);
  await tab.waitForURL(`${logi.start}/console/confirmed`);
  await tab.close();
  await press(page, "Save");
  await expect.poll(stored).toMatchObject({ name: "Kept" });
  await expect(page.getByText("Saved", { exact: true })).toBeVisible();

  await openTab(page, "Logs");
  await expect(page.getByText("No requests yet")).toBeVisible();
  await endSession();
  await press(page, "Sign in again");
  await signIn(page, developer);
  await expect(page).toHaveURL(/\/logs$/);
});

test("saving a person's roles keeps one that was given meanwhile", async ({ page, logi }) => {
  const { app } = await openApp(page, logi);
  const person = await logi.member();
  await app.tokens(person.agent);
  const path = `/applications/${app.id}/users/${person.id}`;
  await page.goto(`${logi.start}/developer${path}`);
  await page.getByRole("checkbox", { name: /^admin/ }).check();
  await logi.manage(`PUT ${path}/roles`, { roles: ["user"] });
  await press(page, "Save roles");
  await expect(page.getByRole("checkbox", { name: /^user/ })).toBeChecked();
  expect((await logi.manage(`GET ${path}`)).body.roles).toEqual(["admin", "user"]);
});
