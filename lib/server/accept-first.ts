import type { RequestListener, Server } from "node:http";

/** After so many, the requests that wait get their turn, however many more connections there are. */
export const MAX_ACCEPTED_IN_A_ROW = 100;

/**
 * Node accepts one connection in each turn of its event loop. A busy server has some 30 turns a second, so the last of a burst
 * of connections would wait for many seconds, while those that are open already are served. So new requests wait for as long as
 * each turn brings a connection, which keeps the turns short.
 */
export function serveAcceptingFirst(server: Server, listener: RequestListener): void {
  let waiting: Parameters<RequestListener>[] | undefined;
  let accepted = 0;

  function endTurn(acceptedBefore: number): void {
    if (accepted > acceptedBefore && accepted < MAX_ACCEPTED_IN_A_ROW) return void setImmediate(endTurn, accepted);
    const requests = waiting ?? [];
    waiting = undefined;
    accepted = 0;
    // The body of one whose caller has left would never end.
    for (const [incoming, outgoing] of requests) if (!incoming.socket.destroyed) listener(incoming, outgoing);
  }

  server.on("connection", () => {
    accepted++;
    if (waiting) return;
    waiting = [];
    setImmediate(endTurn, 0);
  });
  server.on("request", (incoming, outgoing) => {
    if (waiting) waiting.push([incoming, outgoing]);
    else listener(incoming, outgoing);
  });
}
