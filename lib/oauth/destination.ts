import { SHARED_DIRECTORY } from "../accounts/directories";
import { requireApproved } from "../apps/availability";
import { findApp } from "../apps/find-app";
import { isOnOrigin, isRegistered } from "../apps/redirect-uris";
import { logRequest } from "../apps/request-log/record";
import { type App, type ResponseMode } from "../platform/db/client";
import { ApiError } from "../platform/http/api-error";
import { urlOn } from "../platform/http/hosts";
import type { Params } from "../platform/http/params";
import type { Visit } from "../platform/http/visit";
import { looksLikeSecret } from "../platform/redact";

export const MAX_STATE_LENGTH = 2048;

/** Where the answer to an authorization request may be sent, be it a code or an error. */
export interface Destination {
  app: App;
  redirectUri: string;
  responseMode: ResponseMode;
  state: string | null;
}

export async function requireApp(clientId: string): Promise<App> {
  const app = await findApp(clientId);
  if (app) return app;
  // What stands here may be a secret in the wrong setting, so only the shape of an id is shown.
  const received = looksLikeSecret(clientId) ? undefined : { client_id: clientId };
  throw new ApiError("invalid_client", "unknown client_id", { status: 400, explanation: "app_setup", received });
}

export function requireRegistered(registered: string[], parameter: string, uri: string): void {
  if (isRegistered(registered, uri)) return;
  throw new ApiError("invalid_request", `${parameter} mismatch`, {
    explanation: "app_setup",
    received: { [parameter]: uri },
  });
}

/** Every app may also return to the console, which is how Test sign-in gets its code. */
export function testRedirectUri(app: App): string {
  return urlOn("start", `/developer/applications/${app.id}/test`);
}

export function requireRedirectUri(app: App, uri: string): void {
  const goesByOrigin = app.directoryId !== SHARED_DIRECTORY && app.redirectUris.length === 0;
  if (goesByOrigin && isOnOrigin(app.allowedOrigins, uri)) return;
  if (uri !== testRedirectUri(app)) requireRegistered(app.redirectUris, "redirect_uri", uri);
}

/** RFC 6749 §4.1.2.1: what fails here is shown to the person, since there is nowhere safe to send it. */
export async function readDestination(params: Params, visit: Visit): Promise<Destination> {
  const app = await requireApp(params.require("client_id"));
  logRequest(visit, app.clientId, "authorize", params);
  const redirectUri = params.require("redirect_uri");
  requireRedirectUri(app, redirectUri);
  requireApproved(app);
  // A fault in these two is reported to the app like any other, so they are read here without judging them.
  const [state = ""] = params.all("state");
  const [mode] = params.all("response_mode");
  return {
    app,
    redirectUri,
    responseMode: mode === "form_post" ? mode : "query",
    state: state && state.length <= MAX_STATE_LENGTH ? state : null,
  };
}
