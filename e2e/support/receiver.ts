import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { until } from "./http";

/** An app's webhook receiver. `answer` gives a status, or takes the reply into its own hands. */
export async function startReceiver(answer = () => 200, port = 0) {
  const receiver = { requests: [], answer };
  const path = `/hooks/${randomUUID()}`;
  const server = createServer(async (request, reply) => {
    // A server may still be retrying for an earlier receiver, whose port this one has been given.
    if (request.url.startsWith("/hooks/") && !request.url.startsWith(path)) return void reply.writeHead(410).end();
    const body = await request.toArray().then(
      (chunks) => Buffer.concat(chunks).toString(),
      () => undefined,
    );
    if (body === undefined) return;
    const event = request.headers["content-type"] === "application/json" ? JSON.parse(body) : undefined;
    const seen = { path: request.url, headers: request.headers, body, event };
    receiver.requests.push(seen);
    const status = await receiver.answer(seen, reply);
    if (typeof status !== "number") return;
    seen.status = status;
    reply.writeHead(status).end(`answered ${status}`);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return Object.assign(receiver, {
    url: `http://127.0.0.1:${server.address().port}${path}`,
    /** The first `count` requests, once they have come. */
    received: (count) =>
      until(() => receiver.requests.length >= count && receiver.requests.slice(0, count), `${count} requests`, 30),
    stop: () => server.close().closeAllConnections(),
  });
}

export async function feedOf(app, query = "") {
  return (await app.api(`GET /events${query}`)).body;
}
