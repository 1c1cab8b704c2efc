import { test as base, expect } from "@playwright/test";
import { sharedLogi } from "./logi";
import { disableWhileRouting } from "./router-wait";
import { startSite } from "./site";

export { expect };

/** Launch options. They name the whole browser, since the headless shell ignores this flag. */
export const WITHOUT_THIRD_PARTY_COOKIES = {
  executablePath: process.env.CHROMIUM_PATH,
  args: ["--test-third-party-cookie-phaseout"],
};

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  logi: ({}, provide) => provide(sharedLogi()),

  /** It also closes the other devices of the test, whose pages would go on polling through all later tests. */
  context: async ({ context, browser }, provide) => {
    await context.addInitScript(disableWhileRouting);
    await provide(context);
    const others = browser.contexts().filter((each) => each !== context);
    await Promise.all(others.map((other) => other.close()));
  },

  /** Any test fails if its page throws, or if the policy blocks something, or if a script lacks a text. */
  page: async ({ page }, provide) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on(
      "console",
      (message) => /Content.Security.Policy|MISSING_MESSAGE/i.test(message.text()) && faults.push(message.text()),
    );
    await provide(page);
    expect(faults).toEqual([]);
  },

  // eslint-disable-next-line no-empty-pattern
  site: async ({}, provide) => {
    const site = await startSite();
    await provide(site);
    site.stop();
  },
});

export function press(page, name) {
  return page.getByRole("button", { name, exact: true }).click();
}

export async function signIn(page, { email, password }) {
  await page.getByLabel("Email").fill(email);
  await page.getByLabel("Password").fill(password);
  await press(page, "Sign in");
}

export function copyField(page, label) {
  return page.getByRole("group", { name: label, exact: true }).locator("code");
}

/** A page is disabled until its scripts have run, and while the router fetches the next one. */
export async function untilReady(page) {
  await expect(page.locator("fieldset[role=none][disabled], html[aria-disabled]")).toHaveCount(0);
}

/** Posts the sign-in form with the browser's cookies, without the cost of drawing it. */
async function postSignIn(page, logi, { email, password }) {
  const reply = await page.request.post(`${logi.api}/session`, {
    form: { email, password },
    headers: { origin: logi.api },
    maxRedirects: 0,
  });
  expect(new URL(reply.headers().location, logi.api).href, "where signing in leads").toBe(`${logi.api}/`);
}

/** Signs the browser in to the console, at a path, and waits until the page works. */
export async function openConsole(page, logi, person, path = "/developer") {
  await postSignIn(page, logi, person);
  await page.goto(logi.start + path);
  await page.waitForURL(logi.start + path);
  await untilReady(page);
}

export function openTab(page, name) {
  return page.getByRole("navigation", { name: "App" }).getByRole("link", { name }).click();
}

/** Gives the call that `act` makes, which waits until it is let go. */
export async function holdCall(page, pattern, act) {
  let hold;
  const held = new Promise((resolve) => (hold = resolve));
  await page.route(pattern, hold, { times: 1 });
  await act();
  return held;
}
