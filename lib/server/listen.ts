import { once } from "node:events";
import { createServer, type RequestListener, type Server } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { config } from "../platform/config/config";
import { errorCode, errorMessage, OperatorError } from "../platform/operator-error";
import { serveAcceptingFirst } from "./accept-first";

/** Docker and systemd wait 10 seconds or more before they kill. */
const DRAIN_MS = 8000;
const FAREWELL_MS = 100;
const IDLE_POLL_MS = 25;
/** Longer than the minute for which common proxies keep a connection, so that they close it first. */
const KEEP_ALIVE_MS = 65_000;
const REQUEST_TIMEOUT_MS = 30_000;
/** Connections that wait to be accepted. Past Node's own 511, some of a burst would be dropped without an answer. */
const BACKLOG = 4096;
/** Room for the longest `state`, redirect URI and ID token together with the cookies of other apps on localhost. */
const MAX_HEADER_BYTES = 32 * 1024;

function explain(error: unknown, host: string): OperatorError {
  const { port } = config();
  const sentences: Record<string, string> = {
    EADDRINUSE: `Port ${port} is already in use; stop the program that has it, or set PORT to another.`,
    EACCES: `This user may not listen on port ${port}; set PORT to 1024 or higher.`,
    EADDRNOTAVAIL: `LOGI_BIND must be an address of this machine, which ${host} is not.`,
  };
  return new OperatorError(
    sentences[errorCode(error) ?? ""] ?? `Port ${port} cannot be used (${errorMessage(error)}).`,
  );
}

/** Lets requests in flight finish, for a while. */
export async function closeServers(servers: Server[]): Promise<void> {
  // A busy client is told to hang up, since closing its connection between two requests could lose the second.
  for (const server of servers) server.prependListener("request", (_, outgoing) => (outgoing.shouldKeepAlive = false));
  await sleep(FAREWELL_MS);
  const idle = setInterval(() => servers.forEach((server) => server.closeIdleConnections()), IDLE_POLL_MS);
  const closed = Promise.all(servers.map((server) => new Promise((resolve) => server.close(resolve))));
  await Promise.race([closed, once(AbortSignal.timeout(DRAIN_MS), "abort")]);
  clearInterval(idle);
  for (const server of servers) server.closeAllConnections();
}

/** `localhost` is 127.0.0.1 to some clients and ::1 to others, so the default is both, where the machine has both. */
export async function listen(listener: RequestListener): Promise<Server[]> {
  const { bind, port } = config();
  const servers: Server[] = [];
  for (const host of bind ? [bind] : ["127.0.0.1", "::1"]) {
    const server = createServer({
      connectionsCheckingInterval: 1000,
      keepAliveTimeout: KEEP_ALIVE_MS,
      requestTimeout: REQUEST_TIMEOUT_MS,
      maxHeaderSize: MAX_HEADER_BYTES,
    });
    serveAcceptingFirst(server, listener);
    try {
      await once(server.listen(port, host, BACKLOG), "listening");
      servers.push(server);
    } catch (error) {
      if (servers.length > 0 && errorCode(error) !== "EADDRINUSE") continue;
      await closeServers(servers);
      throw explain(error, host);
    }
  }
  return servers;
}
