import { ensureChromium } from "./chromium.js";
import { ensureProgram, pathWithPostgres, PROGRAMS } from "./programs.js";
import { buildAll, install, runTool } from "./steps.js";

await install();
await buildAll();
for (const name of Object.keys(PROGRAMS)) ensureProgram(name);
const options = { stdout: true, env: { CHROMIUM_PATH: await ensureChromium(), PATH: pathWithPostgres() } };

runTool("eslint/bin/eslint.js", [".", "--max-warnings=0"], options);
runTool("prettier/bin/prettier.cjs", ["--check", "."], options);
runTool("typescript/bin/tsc", [], options);
runTool("vitest/vitest.mjs", ["run"], options);
runTool("@playwright/test/cli.js", ["test"], options);
