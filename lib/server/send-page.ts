import type { IncomingMessage, ServerResponse } from "node:http";
import { REQUEST_ID_HEADER } from "../platform/http/context";
import type { HttpRequest } from "../platform/http/request";
import { NONCE_HEADER, LANG_HEADER, PATH_HEADER } from "../web/page-headers";
import { readStrangersPage, type StrangersPage } from "../web/strangers-page";
import { isWorthPacking, pack, takesEncoding } from "./compress";
import { findKeptPage, keepPage } from "./kept-pages";
import { inTurn } from "./page-turns";
import { holdBack } from "./held-reply";
import { isDatabaseOutage } from "../platform/db/pool";

/** All that Next is told of a visit whose page others may get. No other header of one visitor's can then shape it. */
const SHARED_HEADERS = [
  "host",
  "x-forwarded-host",
  "x-forwarded-for",
  "accept-language",
  "content-security-policy",
  LANG_HEADER,
  NONCE_HEADER,
  PATH_HEADER,
  REQUEST_ID_HEADER,
];

/** Gives the body to send, and sets the headers that describe it. */
async function encode(content: Buffer, http: HttpRequest, outgoing: ServerResponse): Promise<Buffer> {
  const packs = isWorthPacking(content) && takesEncoding(http.headers.get("accept-encoding"), "gzip");
  const body = packs ? await pack(content) : content;
  if (packs) outgoing.setHeader("content-encoding", "gzip");
  if (http.method !== "HEAD" && outgoing.statusCode !== 304) outgoing.setHeader("content-length", body.length);
  return body;
}

/** Whatever goes wrong here goes wrong in the page too, which then says so. An outage is not waited for a second time. */
function asStranger(http: HttpRequest): Promise<StrangersPage | undefined> {
  return readStrangersPage(http).catch((failure: unknown) => {
    if (isDatabaseOutage(failure)) throw failure;
    return undefined;
  });
}

/** Answers a request for a page that has passed the gate. `draw` hands it to Next. */
export async function sendPage(
  http: HttpRequest,
  { headers }: IncomingMessage,
  outgoing: ServerResponse,
  draw: () => Promise<void>,
): Promise<void> {
  const stranger = await asStranger(http);
  const blanks = { nonce: String(headers[NONCE_HEADER]), secret: stranger?.secret ?? "" };
  const kept = stranger && findKeptPage(stranger.facts, blanks);
  if (kept) {
    for (const [name, value = ""] of Object.entries(kept.headers)) outgoing.setHeader(name, value);
    outgoing.end(await encode(Buffer.from(kept.html), http, outgoing));
    return;
  }

  // Or Next would pack it too.
  delete headers["accept-encoding"];
  if (stranger) for (const name of Object.keys(headers)) if (!SHARED_HEADERS.includes(name)) delete headers[name];
  const held = holdBack(outgoing);
  let body: Buffer;
  try {
    const content = await inTurn(async () =>
      outgoing.destroyed ? undefined : Promise.race([held.content, draw().then(() => held.content)]),
    );
    if (!content) return;
    // A failure's page has the request's id. If the facts have changed meanwhile, the drawing may be of either.
    const isPlain = outgoing.statusCode === 200 && !content.includes(String(headers[REQUEST_ID_HEADER]));
    if (stranger && isPlain && (await asStranger(http))?.facts === stranger.facts)
      keepPage(stranger.facts, { html: content.toString(), headers: outgoing.getHeaders() }, blanks);
    body = await encode(content, http, outgoing);
  } finally {
    held.release();
  }
  outgoing.end(body);
}
