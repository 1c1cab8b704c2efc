import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { MAX_ACCEPTED_IN_A_ROW, serveAcceptingFirst } from "./accept-first";

/** Opens the connections at once, each with a request. Gives how many had been accepted as each request was served. */
async function burst(count) {
  const server = createServer();
  onTestFinished(() => server.close());
  let accepted = 0;
  const seen = [];
  server.on("connection", () => accepted++);
  serveAcceptingFirst(server, (_incoming, outgoing) => {
    seen.push(accepted);
    outgoing.end("served");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  async function ask() {
    const socket = connect(server.address().port, "127.0.0.1");
    socket.write("GET / HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n");
    expect(Buffer.concat(await socket.toArray()).toString()).toMatch(/served$/);
  }
  await Promise.all(Array.from({ length: count }, ask));
  return seen;
}

test("a connection that comes alone is served", async () => {
  expect(await burst(1)).toEqual([1]);
});

test("a burst of connections is accepted before any of it is served", async () => {
  expect(await burst(50)).toEqual(Array(50).fill(50));
});

test("requests do not wait for the end of a longer burst", async () => {
  const seen = await burst(MAX_ACCEPTED_IN_A_ROW + 20);
  expect([seen[0], seen.length]).toEqual([MAX_ACCEPTED_IN_A_ROW, MAX_ACCEPTED_IN_A_ROW + 20]);
});
