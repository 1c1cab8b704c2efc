import { fileURLToPath } from "node:url";

/** The launcher runs bundled, from dist/. */
export const packageRoot = fileURLToPath(new URL("..", import.meta.url));
