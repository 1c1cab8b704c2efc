import type { SignIn } from "../accounts/sessions";
import type { Source } from "../events/audit";
import type { AuthorizationRequest } from "../oauth/authorization-request";
import { issueCode } from "../oauth/codes";
import { recordConsent } from "../oauth/consent";
import { finishRequest } from "../oauth/waiting-requests";
import type { Transaction } from "../platform/db/client";

/** Answers a request whose next step is "done": closes it, remembers a fresh approval, and gives the code. */
export async function grantRequest(
  tx: Transaction,
  request: AuthorizationRequest,
  { signIn, scopes }: { signIn: SignIn; scopes: string[] },
  source: Source,
): Promise<string> {
  if (request.id) await finishRequest(tx, request.id);
  if (request.approvedBy === signIn.user.id) await recordConsent(tx, signIn.user.id, request, scopes, source);
  return issueCode(tx, request, signIn, scopes);
}
