import { MINUTE } from "../platform/clock";
import { hashSecret, safeEqual } from "../platform/crypto/secrets";
import type { App } from "../platform/db/client";
import { prepared } from "../platform/db/pool";
import { ApiError } from "../platform/http/api-error";
import { basicCredentials } from "../platform/http/authorization";
import type { Params } from "../platform/http/params";
import type { Visit } from "../platform/http/visit";
import { rateLimit } from "../platform/rate-limit";

const MAX_CLIENT_ID_LENGTH = 200;

export type Client = Pick<
  App,
  "id" | "clientId" | "status" | "secretHash" | "grantTypes" | "refreshGraceSeconds" | "corsOrigins"
>;

const loadClient = prepared<Client>(
  "client",
  `SELECT id, client_id AS "clientId", status, secret_hash AS "secretHash", grant_types AS "grantTypes",
     refresh_grace_seconds AS "refreshGraceSeconds", cors_origins AS "corsOrigins"
   FROM apps WHERE client_id = $1`,
);

/** Counted for each client and address, so that a stranger's failures cannot shut an app out. */
const failures = rateLimit({ name: "client authentication", max: 20, perSeconds: MINUTE });

export function invalidClient(description: string): ApiError {
  return new ApiError("invalid_client", description);
}

function readCredentials(headers: Headers, form: Params): { id: string; secret?: string } {
  const basic = basicCredentials(headers);
  const [id, secret] = [form.get("client_id", MAX_CLIENT_ID_LENGTH), form.get("client_secret")];
  if (basic === "malformed") throw invalidClient("the Basic credentials must be base64 of client_id:client_secret");
  if (!basic) {
    if (!id) throw invalidClient("client_id is required, as Basic credentials or in the body");
    return { id, secret };
  }
  // RFC 6749 §2.3 allows one method. Some libraries send the same credentials both ways, which is unambiguous.
  if ((id && id !== basic.id) || (secret && secret !== basic.secret)) {
    throw invalidClient("the client credentials in the header and in the body differ");
  }
  return { id: basic.id.slice(0, MAX_CLIENT_ID_LENGTH), secret: basic.secret || undefined };
}

function secretFault({ secretHash }: Client, secret: string | undefined): string | undefined {
  if (!secretHash) return secret ? "a public client has no secret" : undefined;
  if (!secret) return "client secret is missing";
  return safeEqual(hashSecret(secret), secretHash) ? undefined : "client secret mismatch";
}

/** Accepts client_secret_basic, client_secret_post and, from a public app, its id alone. */
export async function authenticateClient(visit: Visit, form: Params): Promise<Client> {
  const { id, secret } = readCredentials(visit.headers, form);
  const [[client]] = await Promise.all([loadClient(id), failures.check(visit.ip, id)]);
  const fault = client && secretFault(client, secret);
  if (client && !fault) return client;
  await failures.spend(visit.ip, client?.clientId ?? "unknown");
  throw invalidClient(fault ?? "unknown client_id");
}
