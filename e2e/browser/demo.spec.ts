import { expect, press, signIn, test } from "../support/browser";
import { newEmail, PASSWORD } from "../support/logi";

test("a newcomer goes from the demo through sign-up, mail and consent, and sees their claims", async ({
  page,
  logi,
}) => {
  const email = newEmail();
  await page.goto(`${logi.api}/demo`);
  await press(page, "Sign in with logi");
  await page.getByRole("link", { name: "Create account" }).click();
  await page.getByLabel("Name").fill("김하늘");
  await page.getByLabel("Email").fill(email);
  await page.getByLabel("Password").fill(PASSWORD);
  await press(page, "Create account");
  await expect(page.getByRole("heading")).toHaveText("Check your email");

  await page.goto((await logi.mailbox.nth(email, 1)).link);
  await press(page, "Verify email");
  await page.getByLabel("See your email address").uncheck();
  await press(page, "Allow");
  await expect(page).toHaveURL(`${logi.start}/demo`);
  for (const name of ["ID token", "Userinfo"]) {
    const claims = page.locator("section", { has: page.getByRole("heading", { name }) });
    await expect(claims).toContainText('"김하늘"');
    await expect(claims).not.toContainText(email);
  }

  await press(page, "Sign out of logi");
  await press(page, "Sign in with logi");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Sign in");
});

test("Deny returns to the demo, which offers another try", async ({ page, logi }) => {
  await page.goto(`${logi.start}/demo`);
  await press(page, "Sign in with logi");
  await signIn(page, await logi.person());
  await press(page, "Deny");
  await expect(page.getByText("The sign-in was cancelled")).toBeVisible();
  await press(page, "Sign in with logi");
  await press(page, "Allow");
  await expect(page.getByText("You are signed in.")).toBeVisible();
});
