import type { IncomingMessage, ServerResponse } from "node:http";
import { config } from "../platform/config/config";
import { ApiError } from "../platform/http/api-error";
import { bodyTooLarge, MAX_BODY_BYTES } from "../platform/http/body";

export function toHeaders(incoming: IncomingMessage): Headers {
  const headers = new Headers();
  for (const [name, value] of Object.entries(incoming.headers)) if (typeof value === "string") headers.set(name, value);
  return headers;
}

function readBody(incoming: IncomingMessage): Promise<Buffer<ArrayBuffer>> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    // Past the limit the rest is still read, and dropped: a client that cannot finish sending never sees the reply.
    incoming.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_BODY_BYTES) chunks.push(chunk);
      else reject(bodyTooLarge());
    });
    incoming.on("end", () => resolve(Buffer.concat(chunks)));
    incoming.on("error", () => reject(new ApiError("invalid_request", "the request body was cut short")));
  });
}

export async function toRequest(incoming: IncomingMessage): Promise<Request> {
  const { method, url = "/" } = incoming;
  const body = method === "GET" || method === "HEAD" ? undefined : await readBody(incoming);
  return new Request(config().urls.api + url, { method, headers: toHeaders(incoming), body });
}

export async function sendResponse(reply: Response, outgoing: ServerResponse): Promise<void> {
  const body = reply.body ? Buffer.from(await reply.arrayBuffer()) : undefined;
  const headers = [...reply.headers].flat();
  if (body) headers.push("content-length", String(body.length));
  outgoing.writeHead(reply.status, headers).end(body);
}
