import { randomBytes } from "node:crypto";
import { createDirectory, SHARED_DIRECTORY } from "../accounts/directories";
import { requireDeveloper } from "../accounts/roles";
import type { Account } from "../accounts/users";
import { audit } from "../events/audit";
import { HOUR, now } from "../platform/clock";
import { seal } from "../platform/crypto/seal";
import { hashSecret, newId, randomHex } from "../platform/crypto/secrets";
import { type App, transaction } from "../platform/db/client";
import type { Visit } from "../platform/http/visit";
import { rateLimit } from "../platform/rate-limit";
import { unique } from "../platform/text";
import { type AppSettings, parseAppSettings } from "./app-settings";
import { staysOnDevice, webOrigins } from "./redirect-uris";

const registrations = rateLimit({ name: "register app", max: 600, perSeconds: HOUR, acrossAddresses: true });

export interface AppSecrets {
  /** A public app has none. */
  clientSecret?: string;
  webhookSecret: string;
}

export function newWebhookSecret(): string {
  return `whsec_${randomBytes(32).toString("base64")}`;
}

type Columns = Omit<App, "id" | "clientId" | "ownerId" | "directoryId" | "status" | "createdAt">;

export function toColumns(settings: AppSettings, { clientSecret, webhookSecret }: AppSecrets): Columns {
  return {
    name: settings.name,
    clientType: settings.client_type,
    secretHash: clientSecret ? hashSecret(clientSecret) : null,
    redirectUris: settings.redirect_uris,
    postLogoutRedirectUris: settings.post_logout_redirect_uris,
    allowedScopes: settings.allowed_scopes,
    requiredScopes: settings.required_scopes,
    grantTypes: settings.grant_types,
    requirePkce: settings.require_pkce,
    refreshGraceSeconds: settings.refresh_grace_seconds,
    scopeDriftPolicy: settings.scope_drift_policy,
    mfaPolicy: settings.mfa_policy,
    allowedOrigins: settings.allowed_origins,
    corsOrigins: unique([...settings.allowed_origins, ...webOrigins(settings.redirect_uris)]),
    widgetOrigins: settings.widget_origins,
    webhookUrl: settings.webhook_url,
    sealedWebhookSecret: seal("webhook secret", webhookSecret),
    backchannelLogoutUri: settings.backchannel_logout_uri,
  };
}

/** Anyone may become a developer, so an app that can send people to another machine waits for an admin. */
function needsApproval(owner: Account, settings: AppSettings): boolean {
  const uris = [...settings.redirect_uris, ...settings.post_logout_redirect_uris];
  return owner.role !== "admin" && !uris.every(staysOnDevice);
}

/** The secrets are returned here and never again. */
export async function registerApp(owner: Account, input: unknown, visit: Visit): Promise<AppSecrets & { app: App }> {
  requireDeveloper(owner);
  const settings = parseAppSettings(input);
  await registrations.spend(visit.ip, owner.id);
  const secrets = {
    clientSecret: settings.client_type === "confidential" ? `logi_secret_${randomHex(32)}` : undefined,
    webhookSecret: newWebhookSecret(),
  };
  const app = await transaction(async (tx) => {
    const created = await tx.app.create({
      data: {
        ...toColumns(settings, secrets),
        id: newId("app"),
        clientId: `logi_${randomHex(16)}`,
        ownerId: owner.id,
        directoryId: settings.directory === "own" ? await createDirectory(tx) : SHARED_DIRECTORY,
        status: needsApproval(owner, settings) ? "pending" : "approved",
        createdAt: now(),
      },
    });
    await audit(tx, "app.created", { userId: owner.id, appId: created.id }, visit);
    return created;
  });
  return { app, ...secrets };
}
