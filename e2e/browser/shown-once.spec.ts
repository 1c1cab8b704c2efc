// A secret that is shown once is not reloaded away unasked.

import { copyField, expect, openConsole, test } from "../support/browser";
import { asksBeforeReload, button, enter } from "../support/keyboard";
import { newOrganization } from "../support/organizations";

async function expectKept(page, label) {
  const secret = await copyField(page, label).innerText();
  await asksBeforeReload(page);
  await expect(copyField(page, label)).toHaveText(secret);
}

const MACHINE = { grant_types: ["client_credentials"], redirect_uris: [] };

for (const [place, tab, trigger, label, fields] of [
  ["the settings", "settings", "Rotate secret", "Client secret"],
  ["the guide", "quickstart", "Rotate secret", "Client secret"],
  ["a machine's guide", "quickstart", "Rotate secret", "Client secret", MACHINE],
  ["the webhooks tab", "webhooks", "Rotate webhook secret", "Webhook secret"],
]) {
  test(`a secret that was rotated in ${place}`, async ({ page, logi }) => {
    const developer = await logi.developer();
    const app = await logi.app({ redirect_uris: ["http://localhost:4000/cb"], ...fields }, developer.key);
    await openConsole(page, logi, developer, `/developer/applications/${app.id}/${tab}`);
    await enter(page, trigger);
    await enter(page, "Rotate");
    await expectKept(page, label);
  });
}

test("the webhook secret of a new app that has no client secret, until Done", async ({ page, logi }) => {
  await openConsole(page, logi, await logi.developer(), "/developer/applications/new?recipe=kubernetes");
  await enter(page, "Create app");
  await expectKept(page, "Webhook secret");
  page.on("dialog", (dialog) => dialog.dismiss());
  await enter(page, "Done");
  await expect(page.getByRole("navigation", { name: "App" })).toBeVisible();
});

test("a SCIM token, until Done", async ({ page, logi }) => {
  const organization = await newOrganization(logi, await logi.app());
  await openConsole(page, logi, await organization.member("owner"), "/account");
  await page.goto(`${logi.api}/organizations/${organization.id}/provisioning`);
  await enter(page, "Create token");
  await enter(page.getByRole("dialog"), "Create token");
  await expectKept(page, "SCIM token");
  await enter(page, "Done");
  await expect(button(page, "Create token")).toBeFocused();
  page.on("dialog", (dialog) => dialog.dismiss());
  await page.reload();
  await expect(button(page, "Revoke")).toBeVisible();
});
