import { requireApproved } from "../../apps/availability";
import { epochSeconds, isPast } from "../../platform/clock";
import { config } from "../../platform/config/config";
import { endpoint } from "../../platform/http/endpoint";
import { json } from "../../platform/http/replies";
import { checkAccessToken } from "../access-token";
import { type Claims, identityClaims } from "../claims";
import { type Client, invalidClient } from "../client-auth";
import { readClientCall } from "../client-call";
import { findRefreshToken } from "../stored-refresh-token";
import { MAX_TOKEN_LENGTH, REFRESH_TOKEN_PREFIX } from "../tokens";

async function describeAccessToken(client: Client, token: string): Promise<Claims | undefined> {
  const verdict = await checkAccessToken(token);
  if (verdict.fault !== undefined || verdict.claims.client_id !== client.clientId) return undefined;
  return { ...verdict.claims, token_type: "Bearer" };
}

async function describeRefreshToken(client: Client, token: string): Promise<Claims | undefined> {
  const stored = await findRefreshToken(client, token);
  if (!stored || stored.used || stored.revoked || !stored.userActive || stored.refusal || isPast(stored.expiresAt))
    return undefined;
  return {
    ...identityClaims(stored),
    token_use: "refresh",
    iss: config().urls.api,
    aud: client.clientId,
    client_id: client.clientId,
    scope: stored.scopes.join(" "),
    iat: epochSeconds(stored.createdAt),
    exp: epochSeconds(stored.expiresAt),
  };
}

/** RFC 7662. An app learns of its own tokens only, and §2.1 requires it to prove who it is. */
export const introspectEndpoint = endpoint("program", {
  async POST(request, visit) {
    const { client, form } = await readClientCall(request, visit, "introspect");
    if (!client.secretHash) throw invalidClient("introspection needs a client secret, which a public client lacks");
    requireApproved(client);
    const token = form.require("token", MAX_TOKEN_LENGTH);
    const describe = token.startsWith(REFRESH_TOKEN_PREFIX) ? describeRefreshToken : describeAccessToken;
    const description = await describe(client, token);
    return json({ active: description !== undefined, ...description });
  },
});
