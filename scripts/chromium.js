import { existsSync } from "node:fs";
import { onPath } from "./programs.js";
import { run, runTool } from "./steps.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

/** @returns {Promise<string | undefined>} */
async function find() {
  const { chromium } = await import("@playwright/test");
  const candidates = [process.env.CHROMIUM_PATH, ...NAMES.map(onPath), MAC_CHROME, chromium.executablePath()];
  return candidates.find((path) => path && existsSync(path));
}

/**
 * The path of a Chromium for the browser tests, installed first if the machine has none.
 * @returns {Promise<string>}
 */
export async function ensureChromium() {
  const present = await find();
  if (present) return present;
  console.error("Installing Chromium...");
  if (process.getuid?.() === 0 && onPath("apt-get") && !existsSync("/etc/lsb-release")) {
    // Debian has a real package. Ubuntu, which has /etc/lsb-release, has only a snap.
    run("apt-get", ["update", "-qq"]);
    run("apt-get", ["install", "-y", "-qq", "chromium"], { quiet: true, env: { DEBIAN_FRONTEND: "noninteractive" } });
  } else {
    runTool("@playwright/test/cli.js", ["install", "chromium"]);
  }
  const installed = await find();
  if (!installed) throw new Error("Chromium could not be found or installed; set CHROMIUM_PATH to one.");
  return installed;
}
