import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { performance } from "node:perf_hooks";

const PATIENCE_MS = 20_000;

/**
 * Stands between one flow and logi, and notes what a fault may fairly do to a request: answer it with 503, or lose its
 * connection. Either sets `wasInterrupted`, and the flow's request throws. `tally()` is where to count.
 */
export async function startRelay(port, tally) {
  const relay = { wasInterrupted: false };

  function interrupt(outgoing) {
    relay.wasInterrupted = true;
    outgoing.destroy();
  }

  async function pass(incoming, outgoing) {
    const { method, url: path } = incoming;
    // Each request has an address of its own, so that no rate limit takes the flows for one caller.
    const headers = { ...incoming.headers, "x-forwarded-for": `10.${[...randomBytes(3)].join(".")}` };
    const began = performance.now();
    const what = `${method} ${path.split("?")[0]}`;
    try {
      const onward = request({
        host: "127.0.0.1",
        port,
        method,
        path,
        headers,
        signal: AbortSignal.timeout(PATIENCE_MS),
      });
      onward.on("error", () => undefined).end(Buffer.concat(await incoming.toArray()));
      const [reply] = await once(onward, "response");
      const body = Buffer.concat(await reply.toArray());

      if (reply.statusCode === 503) {
        tally().unavailable++;
        if (!reply.headers["retry-after"]) tally().wrong.push(`${what}: no Retry-After`);
        return interrupt(outgoing);
      }
      if (reply.statusCode >= 500) tally().wrong.push(`${what}: ${reply.statusCode}`);
      outgoing.writeHead(reply.statusCode, reply.headers).end(body);
    } catch {
      interrupt(outgoing);
    } finally {
      tally().answered(what, performance.now() - began);
    }
  }

  const server = createServer(pass);
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(relay, { port: server.address().port, stop: () => server.close().closeAllConnections() });
}
