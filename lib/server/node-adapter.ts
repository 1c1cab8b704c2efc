import type { IncomingMessage, ServerResponse } from "node:http";
import { config } from "../platform/config/config";
import { ApiError } from "../platform/http/api-error";
import { bodyTooLarge, MAX_BODY_BYTES, ReceivedRequest } from "../platform/http/body";
import { TextResponse } from "../platform/http/text-response";

export function toHeaders(incoming: IncomingMessage, headers = new Headers()): Headers {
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
  const request = new ReceivedRequest(config().urls.api + url, method === "GET" ? undefined : { method });
  toHeaders(incoming, request.headers);
  if (method !== "GET" && method !== "HEAD") request.received = await readBody(incoming);
  return request;
}

export async function sendResponse(reply: Response, outgoing: ServerResponse): Promise<void> {
  const body = reply instanceof TextResponse ? reply.content : reply.body ? Buffer.from(await reply.arrayBuffer()) : "";
  const headers: string[] = [];
  for (const [name, value] of reply.headers) headers.push(name, value);
  if (reply.status !== 204 && reply.status !== 304) headers.push("content-length", String(Buffer.byteLength(body)));
  outgoing.writeHead(reply.status, headers).end(body);
}
