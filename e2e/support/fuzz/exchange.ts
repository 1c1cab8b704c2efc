import { request } from "node:http";

const HANG_MS = 30_000;
const MAX_HEADER_BYTES = 32 * 1024;
const MAX_BODY_BYTES = 1024 * 1024;

/** One request to a port of loopback. It fails on a hang, and reads only the first event of a stream. */
export function exchange(port, { body, ...wire }) {
  const isOversized = body?.length > MAX_BODY_BYTES || JSON.stringify(wire).length > MAX_HEADER_BYTES;
  const options = {
    ...wire,
    host: "127.0.0.1",
    port,
    agent: false,
    setHost: false,
    maxHeaderSize: 256 * 1024,
    signal: AbortSignal.timeout(HANG_MS),
  };
  return new Promise((resolve, reject) => {
    const outgoing = request(options, (reply) => {
      const chunks = [];
      const done = () =>
        resolve({ status: reply.statusCode, headers: reply.headers, text: Buffer.concat(chunks).toString() });
      reply.on("error", fail).on("end", done);
      reply.on("data", (chunk) => {
        chunks.push(chunk);
        if (reply.headers["content-type"] !== "text/event-stream") return;
        done();
        outgoing.destroy();
      });
    });
    // The server may hang up on a sender that is still sending what it has already refused.
    function fail(error) {
      if (isOversized && ["EPIPE", "ECONNRESET"].includes(error.code)) resolve({ status: 413, headers: {}, text: "" });
      else reject(error);
    }
    outgoing.on("error", fail).end(body);
  });
}

const IN_JSON = /"(?:\w*(?:secret|token|_nonce)|key|\w*code)":"([^"]{16,})"/gi;
const IN_URL = /[?&](?:code|token|parked|logout)=([\w.%-]{16,})/g;

/** The secrets that a reply or a mail hands out. Error codes, sentences and URLs are none. */
export function secretsIn({ headers = {}, text }) {
  const cookies = (headers["set-cookie"] ?? []).flatMap((line) => /=([^;]{16,})/.exec(line.split(";")[0])?.[1] ?? []);
  const found = [...text.matchAll(IN_JSON), ...`${headers.location} ${text}`.matchAll(IN_URL)].map(
    ([, value]) => value,
  );
  return [...cookies, ...found].filter((value) => !/^([a-z_]+|[A-Z_]+)$|\s|^http/.test(value));
}
