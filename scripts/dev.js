import { buildCli, copyFont, install, runCli } from "./steps.js";

await install();
await buildCli();
copyFont();
await runCli(["start", "--dev"]);
