import { entityKey } from "../../apps/saml/entity-id";
import { samlOf, type SamlSettings } from "../../apps/saml/settings";
import { findClient } from "../../oauth/clients/client";
import { type App, db } from "../../platform/db/client";
import { ApiError } from "../../platform/http/api-error";
import type { AuthnRequest } from "./authn-request";
import { SAML_APP_CAUSES } from "./errors";
import { ssoUrl } from "./urls";

/** A SAML app, with its settings. */
export interface Service {
  app: App;
  saml: SamlSettings;
}

export function asService(app: App | null | undefined): Service | undefined {
  const saml = app && samlOf(app);
  return saml ? { app, saml } : undefined;
}

/** The app that a request is most likely from. Its entity ID may be another, which its developer then reads in its log. */
export async function findLikelyService({ issuer, acsUrl }: AuthnRequest): Promise<Service | undefined> {
  const named = await db().app.findFirst({ where: { samlEntityKey: entityKey(issuer) } });
  if (named || !acsUrl) return asService(named);
  const [atUrl] = await db().$queryRaw<{ clientId: string }[]>`
    SELECT client_id AS "clientId" FROM apps WHERE saml IS NOT NULL AND saml -> 'acs_urls' ? ${acsUrl}
    ORDER BY created_at LIMIT 1`;
  return atUrl && asService(await findClient(atUrl.clientId));
}

export function unknownEntity({ issuer }: AuthnRequest): ApiError {
  return new ApiError(SAML_APP_CAUSES.saml_entity_unknown, "unknown entity ID", {
    status: 400,
    explanation: "app_setup",
    received: { entity_id: issuer },
  });
}

/**
 * SAML core §3.2.1: a request that was meant for somewhere else is not answered. By bindings §3.4.5.2 and §3.5.5.2 a signed
 * one must say where it was meant for, or another provider that the service uses could pass it on.
 */
export function requireOwnDestination({ destination }: AuthnRequest, isSigned: boolean): void {
  if (destination === undefined && !isSigned) return;
  const url = URL.parse(destination ?? "");
  if (url && url.origin + url.pathname === ssoUrl()) return;
  throw new ApiError(SAML_APP_CAUSES.saml_destination, `Destination mismatch: it must be ${ssoUrl()}`, {
    explanation: "app_setup",
    received: { destination: destination ?? "" },
  });
}

function urlOfIndex({ acs_urls, acs_indexes }: SamlSettings, index: string): string | undefined {
  if (!/^\d+$/.test(index)) return undefined;
  return Object.keys(acs_indexes).length > 0 ? acs_indexes[Number(index)] : acs_urls[Number(index)];
}

/** Where the request wants its answer. The caller checks that it is registered. */
export function acsUrlOf(saml: SamlSettings, { acsUrl, acsIndex = "" }: AuthnRequest): string {
  const url = acsUrl ?? (acsIndex ? urlOfIndex(saml, acsIndex) : saml.acs_urls[0]);
  if (url) return url;
  throw new ApiError(SAML_APP_CAUSES.saml_acs_index_unknown, "unknown AssertionConsumerServiceIndex", {
    explanation: "app_setup",
    received: { acs_index: acsIndex },
  });
}
