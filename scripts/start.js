import { buildAll, install, runCli } from "./steps.js";

await install();
await buildAll();
await runCli(["start"]);
