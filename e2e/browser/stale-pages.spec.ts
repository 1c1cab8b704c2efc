import { expect, holdCall, openConsole, press, signIn, test } from "../support/browser";
import { inspector, LOOKS } from "../support/screens";

const CHANGED = "Another account has signed in";

/** Signs someone else in, in another tab of the same browser. */
async function switchTo(page, logi, person) {
  const other = await page.context().newPage();
  await other.goto(`${logi.api}/session/new?prompt=login&return_to=/account`);
  await signIn(other, person);
  await other.waitForURL(`${logi.start}/account`);
  await other.close();
}

async function developerWithApp(logi) {
  const developer = await logi.developer();
  return { developer, app: await logi.app({}, developer.key) };
}

const rotatedAt = async (logi, app) => (await logi.manage(`GET /applications/${app.id}`)).body.secret_rotated_at;

test("Delete account does not delete the account that has signed in since", async ({ page, logi }) => {
  const [kim, lee] = await Promise.all([logi.member(), logi.member()]);
  await openConsole(page, logi, kim, "/account/data");
  await press(page, "Delete account");
  await page.getByLabel(`Type ${kim.email}`).fill(kim.email);
  await switchTo(page, logi, lee);
  await press(page.getByRole("dialog"), "Delete account");
  await expect(page.getByRole("heading", { name: CHANGED })).toBeVisible();
  for (const { api } of [kim, lee]) expect((await api("GET /me")).status).toBe(200);
  await press(page, "Reload");
  await expect(page.getByText(lee.email)).toBeVisible();
});

test("Save and the download are refused, and a page drawn again keeps nothing typed", async ({ page, logi }) => {
  const [kim, lee] = await Promise.all([logi.member(), logi.member()]);
  await openConsole(page, logi, kim, "/account");
  const data = await page.context().newPage();
  await data.goto(`${logi.start}/account/data?lang=ko`);
  await page.getByLabel("Nickname").fill("Kimmy");
  await switchTo(page, logi, lee);

  await data.getByRole("button", { name: "내 데이터 내려받기" }).click();
  await expect(data.getByRole("heading", { name: "다른 계정으로 로그인되었습니다" })).toBeVisible();

  await page.getByLabel("Nickname").press("Enter");
  await press(page.getByRole("dialog", { name: CHANGED }), "Cancel");
  await expect(page.getByLabel("Nickname")).toHaveValue("Kimmy");
  // Closing a dialog draws the page again.
  await press(page, "Add email");
  await press(page, "Cancel");
  await expect(page.getByText(lee.email).first()).toBeVisible();
  await expect(page.getByLabel("Nickname")).toHaveValue("");
  expect((await lee.api("GET /me")).body.nickname).toBeNull();
});

for (const [look, options] of LOOKS) {
  test.describe(look, () => {
    test.use(options);

    test("the console, the factor setup and sign-out refuse, and offer to reload", async ({ page, logi }) => {
      const [{ developer, app }, admin] = await Promise.all([developerWithApp(logi), logi.createUser("admin")]);
      const before = await rotatedAt(logi, app);
      await openConsole(page, logi, developer, `/developer/applications/${app.id}/settings`);
      const [setup, signOut] = await Promise.all([page.context().newPage(), page.context().newPage()]);
      await Promise.all([setup.goto(`${logi.api}/mfa-setup`), signOut.goto(`${logi.api}/session/end`)]);
      await switchTo(page, logi, admin);

      await press(page, "Rotate secret");
      await press(page, "Rotate");
      await inspector(page, look)("stale-console", CHANGED);
      expect(await rotatedAt(logi, app)).toBe(before);

      await setup.getByRole("button", { name: "Authenticator app" }).click();
      await expect(setup.getByText(CHANGED)).toBeVisible();
      await inspector(setup, look)("stale-enrol", "Add a second factor");

      await press(signOut, "Sign out");
      await inspector(signOut, look)("stale-form", CHANGED);
      await signOut.getByRole("link", { name: "Reload" }).click();
      await expect(signOut.getByText(admin.email)).toBeVisible();
    });
  });
}

test("a list in a stale console does not fill with the newcomer's apps", async ({ page, logi }) => {
  const [mine, theirs] = await Promise.all([developerWithApp(logi), developerWithApp(logi)]);
  await openConsole(page, logi, mine.developer);
  await expect(page.getByText(mine.app.client_id)).toBeVisible();
  await switchTo(page, logi, theirs.developer);
  // A list is read again when its tab comes back into view.
  await page.evaluate(() => window.dispatchEvent(new Event("visibilitychange")));
  await expect(page.getByText(CHANGED)).toBeVisible();
  await expect(page.getByText(theirs.app.client_id)).toBeHidden();
  await press(page, "Reload");
  await expect(page.getByText(theirs.app.client_id)).toBeVisible();
});

test("offline, a confirmed change fails at once and never runs later", async ({ page, context, logi }) => {
  const { developer, app } = await developerWithApp(logi);
  const before = await rotatedAt(logi, app);
  await openConsole(page, logi, developer, `/developer/applications/${app.id}/settings`);
  await press(page, "Rotate secret");
  await context.setOffline(true);
  await press(page, "Rotate");
  await expect(page.getByText("The server did not answer")).toBeVisible();
  await press(page, "Cancel");
  await context.setOffline(false);
  // A change that had waited would go out before this one.
  await page.getByLabel("After sign-out").fill("https://app.example/bye");
  await press(page, "Save");
  await expect(page.getByText("Saved", { exact: true })).toBeVisible();
  expect(await rotatedAt(logi, app)).toBe(before);
});

test("a dialog does not offer to cancel a request that has gone out", async ({ page, logi }) => {
  const { developer, app } = await developerWithApp(logi);
  await openConsole(page, logi, developer, `/developer/applications/${app.id}/settings`);
  async function expectToStay(dialog, pattern, button) {
    const route = await holdCall(page, pattern, () => press(dialog, button));
    await expect(dialog.getByRole("button", { name: "Cancel" })).toBeDisabled();
    await page.keyboard.press("Escape");
    await expect(dialog).toBeVisible();
    await route.abort();
    await expect(dialog.getByText("The server did not answer")).toBeVisible();
    await page.keyboard.press("Escape");
    await expect(dialog).toBeHidden();
  }
  await press(page, "Rotate secret");
  await expectToStay(page.getByRole("alertdialog"), "**/rotate_secret", "Rotate");
  await page.goto(`${logi.start}/account`);
  await press(page, "Add email");
  await expectToStay(page.getByRole("dialog"), "**/me/emails", "Send code");
});
