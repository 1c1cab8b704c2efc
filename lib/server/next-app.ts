import type { Server } from "node:http";
import { config } from "../platform/config/config";
import type { Cleanup } from "./cleanup";
import type { Mounts } from "./dispatch";
import { HOT_ROUTES } from "./hot-routes";
import { packageRoot } from "./package-root";

export async function startNext(dev: boolean, servers: Server[], cleanup: Cleanup): Promise<Mounts> {
  // Next and React read these as they load.
  Object.assign(process.env, { NODE_ENV: dev ? "development" : "production", NEXT_TELEMETRY_DISABLED: "1" });
  const { default: next } = await import("next");
  const app = next({
    dev,
    webpack: true,
    dir: packageRoot,
    // Next turns a redirect to what it takes for its own host into a relative one, which would keep the browser on
    // the wrong host. Under this name, no redirect is to its own host.
    hostname: "logi.internal",
    port: config().port,
    httpServer: servers[0],
  });
  await app.prepare();
  // Hot reload's WebSocket may come to either address.
  for (const server of servers.slice(1)) server.on("upgrade", (...args) => servers[0]?.emit("upgrade", ...args));
  if (dev) cleanup.add(() => app.close());
  const handle = app.getRequestHandler();
  // In development every route goes through Next, so that an edit to any of them takes effect.
  return { direct: dev ? new Map() : HOT_ROUTES, next: (incoming, outgoing) => handle(incoming, outgoing) };
}
