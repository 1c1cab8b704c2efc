import type { LoggedEndpoint } from "../apps/request-log/entry";
import { linkToConsole, logRequest } from "../apps/request-log/record";
import { readForm } from "../platform/http/body";
import type { Params } from "../platform/http/params";
import type { Visit } from "../platform/http/visit";
import { authenticateClient, claimedClientId, type Client } from "./client-auth";

/** Reads an app's form and proves who sent it. The call is in that app's log, even if the form cannot be read. */
export async function readClientCall(
  request: Request,
  visit: Visit,
  endpoint: LoggedEndpoint,
): Promise<{ client: Client; form: Params }> {
  let form: Params | undefined;
  try {
    form = await readForm(request);
  } finally {
    const clientId = claimedClientId(visit.headers, form);
    if (clientId) logRequest(visit, clientId, endpoint, form);
  }
  const client = await authenticateClient(visit, form);
  linkToConsole(visit);
  return { client, form };
}
