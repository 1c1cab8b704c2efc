import { expect, onTestFinished } from "vitest";
import { until } from "../support/http";

/** Runs in the page. The first match that has these words, is drawn, and is not disabled. */
function findOnPage(selector, words, within) {
  const nameOf = (element) => (element.ariaLabel ?? element.innerText).trim().split("\n")[0];
  const scopes = within
    ? [...document.querySelectorAll(within.selector)].filter(({ innerText }) => innerText.includes(within.text ?? ""))
    : [document];
  // Beside a dialog, the page takes no click.
  const dialog = [...document.querySelectorAll("[role=dialog], dialog[open]")].at(-1);
  return scopes
    .flatMap((scope) => [...scope.querySelectorAll(selector)])
    .filter((element) => nameOf(element) === words)
    .map((element) => element.control ?? element)
    .filter((element) => !dialog || dialog.contains(element))
    .find((element) => element.checkVisibility() && !element.matches(":disabled"));
}

export const DIALOG = { selector: "[role=dialog], dialog" };
export const rowWith = (text) => ({ selector: "li", text });

/** A tab with cookies of its own, used as a person would. It closes with its test, which fails if a page has thrown. */
export async function openTab(browser) {
  const context = await browser.createBrowserContext();
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  await page.exposeFunction("noteFault", (fault) => faults.push(fault));
  await page.evaluateOnNewDocument(() =>
    addEventListener("securitypolicyviolation", ({ effectiveDirective, blockedURI }) =>
      window.noteFault(`${effectiveDirective} blocked ${blockedURI}`),
    ),
  );
  onTestFinished(async () => {
    await untilLoaded().finally(() => context.close());
    expect(faults).toEqual([]);
  });

  /** A page that is being left cannot be asked, so that counts as not yet. */
  async function eventually(what, ask) {
    try {
      return await until(() => ask().catch(() => undefined), what, 40);
    } catch (failure) {
      const text = await page.evaluate(() => document.body.innerText);
      throw new Error(`${failure.message} at ${page.url()}:\n${text}`, { cause: failure });
    }
  }

  /** Firefox fails the scripts of a page that is left while they load, and the page then throws. */
  function untilLoaded() {
    return eventually("the page to load", () => page.evaluate(() => document.readyState === "complete"));
  }

  function find(selector, words, within) {
    return eventually(`"${words}"`, async () => {
      if ((await page.evaluate(() => document.readyState)) !== "complete") return undefined;
      return (await page.evaluateHandle(findOnPage, selector, words, within)).asElement();
    });
  }

  const tab = {
    open: (url) => untilLoaded().then(() => page.goto(url)),
    settles: () => page.waitForNetworkIdle(),
    url: () => page.evaluate(() => location.href),
    sees: (words) =>
      eventually(`"${words}"`, () => page.evaluate((text) => document.body.innerText.includes(text), words)),
    press: async (words, within) => (await find("button, a", words, within)).click(),
    valueOf: async (label) => (await find("label", label)).evaluate(({ value }) => value),

    async type(label, text) {
      const field = await find("label", label);
      await field.click();
      await field.evaluate((input) => input.select());
      await page.keyboard.type(text);
    },

    async signIn({ email, password }) {
      await tab.type("Email", email);
      await tab.type("Password", password);
      await tab.press("Sign in");
    },

    /** The value of a field with a copy button. */
    shown: (label) =>
      eventually(`"${label}"`, () =>
        page.$$eval(
          "[role=group]",
          (groups, name) => groups.find(({ innerText }) => innerText.startsWith(name)).querySelector("code").innerText,
          label,
        ),
      ),
  };
  return tab;
}
