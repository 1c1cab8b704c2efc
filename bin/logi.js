#!/usr/bin/env node
import { existsSync } from "node:fs";

const cli = new URL("../dist/cli.js", import.meta.url);

if (existsSync(cli)) {
  await import(cli.href);
} else {
  console.error("This copy of logi is not built: run `npm run build` in a clone, or install it with scripts allowed.");
  process.exit(1);
}
