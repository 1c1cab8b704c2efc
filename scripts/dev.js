import { buildCli, install, runCli } from "./steps.js";

await install();
await buildCli();
await runCli(["start", "--dev"]);
