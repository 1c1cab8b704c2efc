import { z } from "zod";
import type { LoggedEndpoint } from "../apps/request-log/entry";
import { linkToConsole, logRequest } from "../apps/request-log/record";
import { readForm, readJson } from "../platform/http/body";
import type { Params } from "../platform/http/params";
import type { Visit } from "../platform/http/visit";
import { authenticateClient, claimedClientId, type Client } from "./client-auth";

const jsonCall = z.object({ client_id: z.string() });

/** Two common mistakes, the query and a JSON body. The id is read only to find the log that explains them. */
async function misplacedClientId(request: Request): Promise<string | undefined> {
  const body = request.bodyUsed ? undefined : await readJson(request).catch(() => undefined);
  const id = jsonCall.safeParse(body).data?.client_id ?? new URL(request.url).searchParams.get("client_id");
  return /^[\w.-]{1,64}$/.exec(id ?? "")?.[0];
}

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
    const clientId = claimedClientId(visit.headers, form) ?? (await misplacedClientId(request));
    if (clientId) logRequest(visit, clientId, endpoint, form);
  }
  const client = await authenticateClient(visit, form);
  linkToConsole(visit);
  return { client, form };
}
