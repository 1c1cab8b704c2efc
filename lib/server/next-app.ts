import type { IncomingMessage, Server, ServerResponse } from "node:http";
import { format } from "node:util";
import { config } from "../platform/config/config";
import { ApiError } from "../platform/http/api-error";
import { REQUEST_ID_HEADER } from "../platform/http/context";
import { wasMissingPage } from "../platform/http/missing-pages";
import { metOutage, OUTAGE_RETRY_AFTER } from "../platform/http/outages";
import { log } from "../platform/log";
import { apiHandlerAt } from "./api-routes";
import type { Cleanup } from "./cleanup";
import type { Mounts } from "./dispatch";
import { HOT_ROUTES } from "./hot-routes";
import { metricsEndpoint } from "./metrics/endpoint";
import { packageRoot } from "./package-root";
import { gate } from "../web/gate";
import { sendBuiltFile } from "./built-files";
import { sendResponse, toRequestHead } from "./node-adapter";
import { sendPage } from "./send-page";
import { noteStorages, withStorages } from "./async-context";

/** The same on every host. */
const FILES = /^\/(fonts\/(inter\.woff2|LICENSE)$|_next\/static\/)/;
const DEVELOPMENT_TOOLS = /^\/(_next\/|__nextjs)/;
const OwnDate = Date;

function correctOutageStatus({ headers }: IncomingMessage, outgoing: ServerResponse): void {
  const requestId = String(headers[REQUEST_ID_HEADER]);
  let status = outgoing.statusCode;
  Object.defineProperty(outgoing, "statusCode", {
    get: () => (status === 200 && wasMissingPage(requestId) ? 404 : status),
    set(wanted: number) {
      const isOutage = wanted === 500 && !outgoing.headersSent && metOutage(requestId);
      if (isOutage) outgoing.setHeader("retry-after", OUTAGE_RETRY_AFTER);
      status = isOutage ? 503 : wanted;
    },
  });
}

/** Next prints what a page throws. It goes into the log, which stays JSON; a page's own failure is there already. */
function logConsole(): void {
  console.error = console.warn = (...parts: unknown[]) => {
    if (!parts.some((part) => part instanceof Error && "digest" in part)) log().error(format(...parts));
  };
}

/**
 * Next wraps Date to see which pages read the clock while it prerenders them. Nothing is prerendered in a built server, and the
 * wrapper costs a token request a twentieth of its time.
 */
function restoreDate(): void {
  globalThis.Date = OwnDate;
  OwnDate.prototype.constructor = OwnDate;
}

export async function startNext(dev: boolean, servers: Server[], cleanup: Cleanup): Promise<Mounts> {
  // Next and React read these as they load.
  Object.assign(process.env, { NODE_ENV: dev ? "development" : "production", NEXT_TELEMETRY_DISABLED: "1" });
  if (!dev) logConsole();
  if (!dev) noteStorages();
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
  if (!dev) restoreDate();
  // Hot reload's WebSocket may come to either address.
  for (const server of servers.slice(1)) server.on("upgrade", (...args) => servers[0]?.emit("upgrade", ...args));
  if (dev) cleanup.add(() => app.close());
  const handleInNext = app.getRequestHandler();
  const handle: Mounts["next"] = (incoming, outgoing) => withStorages(() => handleInNext(incoming, outgoing));
  const { parseAndValidateFlightRouterState } =
    await import("next/dist/server/app-render/parse-and-validate-flight-router-state.js");
  const toNext: Mounts["next"] = async (incoming, outgoing) => {
    if (!dev && (await sendBuiltFile(incoming, outgoing))) return;
    try {
      // Next itself would answer a broken one with a 500.
      parseAndValidateFlightRouterState(incoming.headers["next-router-state-tree"]);
    } catch {
      throw new ApiError("invalid_request", "the Next-Router-State-Tree header is malformed");
    }
    const http = toRequestHead(incoming);
    // Without its dot segments, as Next will read it.
    const { pathname } = new URL(http.url);
    if (FILES.test(pathname) || (dev && DEVELOPMENT_TOOLS.test(pathname))) return handle(incoming, outgoing);

    const passage = await gate(http);
    if (passage instanceof Response) return sendResponse(passage, outgoing);
    Object.assign(incoming.headers, passage.requestHeaders);
    for (const [name, value] of passage.replyHeaders) outgoing.setHeader(name, value);
    correctOutageStatus(incoming, outgoing);
    if (dev || !passage.isPage) return handle(incoming, outgoing);
    return sendPage(http, incoming, outgoing, () => handle(incoming, outgoing));
  };
  // In development every route goes through Next, so that an edit to any of them takes effect.
  return {
    direct: new Map([...(dev ? [] : HOT_ROUTES), ["/metrics", metricsEndpoint]]),
    api: dev ? undefined : apiHandlerAt,
    next: toNext,
  };
}
