import * as client from "openid-client";
import { copyField, expect, press, signIn, test } from "../support/browser";
import { newEmail, PASSWORD, startLogi } from "../support/logi";
import { beginSignIn, discover } from "../support/stock-client";

test("from a first start to a stock client's sign-in", async ({ page, browser, site }) => {
  const logi = await startLogi();
  try {
    await page.goto(logi.setupLink());
    await page.getByLabel("Email").fill(newEmail());
    await page.getByLabel("Password").fill(PASSWORD);
    await press(page, "Create account");
    await expect(page).toHaveURL(`${logi.start}/developer`);

    await page.getByRole("link", { name: "Any OIDC software" }).click();
    await page.getByLabel("Name", { exact: true }).fill("Acme Notes");
    await page.getByLabel("Redirect URIs").fill(`${site.origin}/callback`);
    await press(page, "Create app");
    const [issuer, id, secret] = await Promise.all(
      ["Issuer", "Client ID", "Client secret"].map((label) => copyField(page, label).innerText()),
    );

    const config = await discover(issuer, id, client.ClientSecretBasic(secret));
    const attempt = await beginSignIn(config, { redirect_uri: `${site.origin}/callback` });
    site.on("/login", () => ({ redirect: attempt.url }));
    site.on("/callback", async ({ url }) => `<h1>Hello ${(await attempt.finish(url)).claims().email}</h1>`);

    const person = await logi.person();
    const theirs = await browser.newPage();
    await theirs.goto(`${site.origin}/login`);
    await expect(theirs.getByText("to continue to Acme Notes")).toBeVisible();
    await signIn(theirs, person);
    await press(theirs, "Allow");
    await expect(theirs.getByRole("heading")).toHaveText(`Hello ${person.email}`);
    await theirs.close();
  } finally {
    await logi.remove();
  }
});
