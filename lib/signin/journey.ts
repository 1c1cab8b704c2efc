import { directoryParameter, knownDirectory, SHARED_DIRECTORY } from "../accounts/directories";
import { findWaitingRequest, requestOver, type WaitingRequest } from "../oauth/waiting-requests";
import { urlOn } from "../platform/http/hosts";
import type { Params } from "../platform/http/params";
import type { Visit } from "../platform/http/visit";
import { firstSupported } from "../platform/i18n/locale";
import { safeReturnPath } from "./return-path";

export const CONTINUE_PATH = "/oauth/authorize/continue";

/** Why a person is on the hosted pages. Its `query` goes along in every link, form and mail, never in a cookie. */
export interface Journey {
  query: { request?: string; directory?: string; return_to?: string; lang?: string };
  /** Undefined if the person came by themselves, or if the app's request is over. */
  request?: WaitingRequest;
  isOver: boolean;
  directoryId: string;
}

export async function readJourney(params: Params, visit: Visit): Promise<Journey> {
  visit.lang = firstSupported(params.all("lang"));
  const id = params.get("request");
  const request = id ? await findWaitingRequest(id) : undefined;
  const directoryId = request?.app.directoryId ?? (await knownDirectory(params.get("directory")));
  const directory = directoryParameter(directoryId);
  return {
    query: { request: id, directory, return_to: safeReturnPath(params.get("return_to")), lang: visit.lang },
    request,
    isOver: id !== undefined && !request,
    directoryId,
  };
}

export function requireRequest({ request }: Journey): WaitingRequest {
  if (!request) throw requestOver();
  return request;
}

export function directoryOf({ isOver, directoryId }: Journey): string {
  if (isOver) throw requestOver();
  return directoryId;
}

/** Where to go once signed in to a directory. A person of an app's own directory has nowhere but the app. */
export function destinationOf({ query, request }: Journey, directoryId: string = SHARED_DIRECTORY): string {
  const { lang } = query;
  if (request || directoryId !== SHARED_DIRECTORY) return urlOn("api", CONTINUE_PATH, { request: query.request, lang });
  return query.return_to ? urlOn("start", query.return_to) : urlOn("api", "/", { lang });
}
