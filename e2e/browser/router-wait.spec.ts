import { expect, holdCall, openConsole, press, test } from "../support/browser";

test("after a click on a link, a test cannot press the button of the page that is being left", async ({
  page,
  logi,
}) => {
  const person = await logi.createUser();
  await openConsole(page, logi, await logi.createUser("admin"), "/admin/users");
  await page.getByLabel("Search by email").fill(person.email);
  await expect(page.getByRole("row")).toHaveCount(2);
  const route = await holdCall(page, `**/admin/users/${person.id}?*`, () =>
    page.getByRole("link", { name: person.email }).click(),
  );
  await expect(page.getByRole("button", { name: "Set role" })).toBeDisabled();

  await Promise.all([press(page, "Set role"), route.continue()]);
  expect(page.url()).toBe(`${logi.start}/admin/users/${person.id}`);
  await expect(page.getByLabel("Role", { exact: true })).toBeVisible();
});
