import { parseScope } from "../../apps/scopes";
import { ApiError } from "../../platform/http/api-error";
import { bearerToken } from "../../platform/http/authorization";
import { hasForm, readForm } from "../../platform/http/body";
import { json } from "../../platform/http/replies";
import { checkAccessToken } from "../access-token";
import { identityClaims, scopedClaims } from "../claims";
import { appOriginEndpoint } from "../cors";
import { MAX_TOKEN_LENGTH } from "../tokens";

function invalidToken(description: string): ApiError {
  const challenge = `Bearer error="invalid_token", error_description="${description}"`;
  return new ApiError("invalid_token", description, { headers: { "www-authenticate": challenge } });
}

/** RFC 6750 §2: in the header or in a form, and only one of them. Never in the query, which ends up in logs. */
async function presentedToken(request: Request): Promise<string> {
  const inHeader = bearerToken(request.headers);
  const form = request.method === "POST" && hasForm(request) ? await readForm(request) : undefined;
  const inBody = form?.get("access_token", MAX_TOKEN_LENGTH);
  if (inHeader && inBody) throw new ApiError("invalid_request", "the access token is in both the header and the body");
  const token = inHeader ?? inBody;
  if (!token) throw invalidToken("an access token is required as a Bearer token");
  return token;
}

export const userinfoEndpoint = appOriginEndpoint(["GET", "POST"], async (request, _visit, allowOrigins) => {
  const verdict = await checkAccessToken(await presentedToken(request));
  if (verdict.fault !== undefined) throw invalidToken(verdict.fault);
  const { claims, grant } = verdict;
  allowOrigins(grant.corsOrigins);
  return json({
    ...identityClaims(grant),
    ...scopedClaims(grant, parseScope(claims.scope)),
    is_canonical: grant.sub === grant.userId,
    anonymous: grant.anonymous,
    previously_anonymous: grant.previouslyAnonymous,
    linked_subs: grant.linkedSubs,
  });
});
