import { buildAll, install } from "./steps.js";

await install();
await buildAll();
