import type { Caller } from "../accounts/actor";
import { requireStepUp } from "../accounts/proof";
import { audit, type Source } from "../events/audit";
import type { App, Transaction } from "../platform/db/client";
import { ApiError } from "../platform/http/api-error";
import { changeApp } from "./managed-apps";

/** It holds from the next sign-in on. Tokens that guests already have go on. */
export async function saveGuestAccess(
  tx: Transaction,
  app: App,
  allowAnonymousGrants: boolean,
  source: Source,
): Promise<App> {
  if (app.allowAnonymousGrants === allowAnonymousGrants) return app;
  await audit(
    tx,
    "app.updated",
    { appId: app.id, details: { fields: ["allow_anonymous_grants"], allow_anonymous_grants: allowAnonymousGrants } },
    source,
  );
  return tx.app.update({ where: { id: app.id }, data: { allowAnonymousGrants } });
}

export function setGuestAccess(caller: Caller, id: string, isAllowed: boolean, source: Source): Promise<App> {
  return changeApp(caller, id, (tx, app) => {
    requireStepUp(caller);
    return saveGuestAccess(tx, app, isAllowed, source);
  });
}

/** For the ordinary routes. Sending the present value back is no change. */
export function refuseGuestAccessChange(wanted: boolean | undefined, present: boolean): void {
  if (wanted === undefined || wanted === present) return;
  throw new ApiError("forbidden", "allow_anonymous_grants is set in the web console, under the app's Merges tab");
}
