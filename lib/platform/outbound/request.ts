import { lookup } from "node:dns/promises";
import { isIP, type LookupFunction } from "node:net";
import { buildConnector, Client } from "undici";
import { config } from "../config/config";
import { errorCode } from "../operator-error";
import { checkedAddresses, OutboundError, type OutboundRules, type Resolver } from "./guard";

const TIMEOUT_MS = 8000;
const MAX_REPLY_BYTES = 512 * 1024;

export interface Outbound {
  method?: "GET" | "POST";
  headers?: Record<string, string>;
  body?: string;
}

export interface OutboundReply {
  status: number;
  text: string;
}

export interface Network {
  resolve: Resolver;
  /** Opens a socket to one of these addresses, whatever the name resolves to by now. */
  connectorFor: (addresses: string[]) => buildConnector.connector;
}

export const SYSTEM_NETWORK: Network = {
  resolve: async (hostname) => (await lookup(hostname, { all: true })).map(({ address }) => address),
  connectorFor(addresses) {
    const found = addresses.map((address) => ({ address, family: isIP(address) }));
    const pinned: LookupFunction = (_hostname, _options, answer) => answer(null, found);
    return buildConnector({ port: 0, lookup: pinned, autoSelectFamily: true, timeout: TIMEOUT_MS });
  },
};

function configuredRules(): OutboundRules {
  return { allowLoopback: config().localMode, allowedRanges: config().outboundAllow };
}

async function readCapped(body: AsyncIterable<Buffer>): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > MAX_REPLY_BYTES) throw new OutboundError("reply_too_large", "the reply is larger than 512 kB");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

/** Every request that logi makes to a URL which someone else chose. It follows no redirect. */
export async function sendOutbound(
  url: URL,
  { method = "GET", headers, body }: Outbound = {},
  { resolve, connectorFor }: Network = SYSTEM_NETWORK,
  rules: OutboundRules = configuredRules(),
): Promise<OutboundReply> {
  const client = new Client(url.origin, { connect: connectorFor(await checkedAddresses(url, resolve, rules)) });
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  try {
    const path = url.pathname + url.search;
    const reply = await client.request({ path, method, headers: { "user-agent": "logi", ...headers }, body, signal });
    return { status: reply.statusCode, text: await readCapped(reply.body) };
  } catch (failure) {
    if (failure instanceof OutboundError) throw failure;
    if (signal.aborted) throw new OutboundError("timeout", `${url.host} did not answer in ${TIMEOUT_MS / 1000} s`);
    throw new OutboundError("unreachable", `${url.host} cannot be reached (${errorCode(failure) ?? "no answer"})`);
  } finally {
    await client.destroy();
  }
}
