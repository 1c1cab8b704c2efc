import { enableDeveloperMode } from "../accounts/roles";
import { findSession } from "../accounts/sessions";
import type { Account } from "../accounts/users";
import { approveApp } from "../apps/managed-apps";
import { registerApp } from "../apps/register";
import { ApiError } from "../platform/http/api-error";
import { readForm, readJson } from "../platform/http/body";
import { endpoint, type Handler } from "../platform/http/endpoint";
import { urlOn } from "../platform/http/hosts";
import { requireSameOrigin } from "../platform/http/origin-check";
import { json, redirectTo } from "../platform/http/replies";
import type { Visit } from "../platform/http/visit";
import { CONSOLE_PATH } from "../signin/return-path";

/** Gives a console action its Origin check and its user. The use case that it calls checks the role. */
function consoleAction(act: (http: Request, user: Account, visit: Visit) => Promise<Response>): Handler {
  return endpoint("person", {
    async POST(http, visit) {
      requireSameOrigin(visit);
      const session = await findSession(visit);
      if (session) return act(http, session.user, visit);
      throw new ApiError("unauthenticated", "your session has ended; sign in again", { explanation: "signed_out" });
    },
  });
}

export const developerModeAction = consoleAction(async (http, user, visit) => {
  await enableDeveloperMode(user, visit);
  return redirectTo(http, urlOn("start", CONSOLE_PATH));
});

export const createAppAction = consoleAction(async (http, user, visit) => {
  const { app, clientSecret } = await registerApp(user, await readJson(http), visit);
  return json({ id: app.id, name: app.name, status: app.status, clientId: app.clientId, clientSecret }, 201);
});

export const approveAppAction = consoleAction(async (http, user, visit) => {
  const id = (await readForm(http)).require("id");
  await approveApp(user, id, visit);
  return redirectTo(http, urlOn("start", `/developer/applications/${encodeURIComponent(id)}`));
});
