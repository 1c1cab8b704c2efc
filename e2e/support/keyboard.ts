import { expect } from "./browser";

export const button = (within, name) => within.getByRole("button", { name, exact: true });

/** `locator.press` does not wait for a button that is still disabled. */
export async function enter(within, name) {
  await expect(button(within, name)).toBeEnabled();
  await button(within, name).press("Enter");
}

export async function asksBeforeReload(page) {
  const dismissed = page.waitForEvent("dialog").then(async (dialog) => {
    await dialog.dismiss();
    return dialog.type();
  });
  await page.evaluate(() => void setTimeout(() => location.reload()));
  expect(await dismissed).toBe("beforeunload");
}
