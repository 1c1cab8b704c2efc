import { z } from "zod";
import { authenticateKey } from "../accounts/api-keys";
import { SHARED_DIRECTORY } from "../accounts/directories";
import type { App } from "../platform/db/client";
import { ApiError } from "../platform/http/api-error";
import { readJson } from "../platform/http/body";
import { endpoint } from "../platform/http/endpoint";
import { json } from "../platform/http/replies";
import type { AppSettings } from "./app-settings";
import { registerApp } from "./register";

const fields = z.record(z.string(), z.unknown());
const wrapped = z.union([
  z.object({ application: fields }).transform((body) => body.application),
  z.object({ oauth_application: fields }).transform((body) => body.oauth_application),
]);

function toWire(app: App): Record<keyof AppSettings | "id" | "client_id" | "status" | "created_at", unknown> {
  return {
    id: app.id,
    client_id: app.clientId,
    status: app.status,
    name: app.name,
    client_type: app.clientType,
    directory: app.directoryId === SHARED_DIRECTORY ? "shared" : "own",
    redirect_uris: app.redirectUris,
    post_logout_redirect_uris: app.postLogoutRedirectUris,
    allowed_scopes: app.allowedScopes,
    required_scopes: app.requiredScopes,
    grant_types: app.grantTypes,
    require_pkce: app.requirePkce,
    refresh_grace_seconds: app.refreshGraceSeconds,
    scope_drift_policy: app.scopeDriftPolicy,
    mfa_policy: app.mfaPolicy,
    allowed_origins: app.allowedOrigins,
    widget_origins: app.widgetOrigins,
    webhook_url: app.webhookUrl,
    backchannel_logout_uri: app.backchannelLogoutUri,
    created_at: app.createdAt.toISOString(),
  };
}

export const applicationsEndpoint = endpoint("program", {
  async POST(request, visit) {
    const { user } = await authenticateKey(request.headers, "apps:manage");
    const body = wrapped.safeParse(await readJson(request));
    if (!body.success) {
      throw new ApiError("invalid_request", "the fields must be an object under application or oauth_application");
    }
    const { app, clientSecret, webhookSecret } = await registerApp(user, body.data, visit);
    return json({ ...toWire(app), client_secret: clientSecret, webhook_secret: webhookSecret }, 201);
  },
});
