import { limitGuesses } from "../../factors/lockout";
import { isOpen, markScanned, stateOf } from "../../oauth/remote/remote-sign-ins";
import { parseUserCode } from "../../oauth/remote/user-code";
import { inRanges, subscriberOf } from "../../platform/addresses";
import { config } from "../../platform/config/config";
import { db } from "../../platform/db/client";
import { urlOn } from "../../platform/http/hosts";
import type { Visit } from "../../platform/http/visit";
import { Problem } from "../../platform/problem";
import { CONTINUE_PATH } from "../journey";
import { hostedForm } from "./hosted-form";

const MAX_GUESSES = 10;

/** Many people share an exempt address, so there each browser counts for itself. */
function guesserOf(visit: Visit): string {
  return inRanges(visit.ip, config().rateLimitExempt) ? visit.markBrowser() : subscriberOf(visit.ip);
}

/** RFC 8628 §5.1. Anyone can make a good code, so one does not wipe the count. */
export const activateForm = hostedForm("/activate", async ({ form, visit }) => {
  const userCode = parseUserCode(form.get("user_code") ?? "");
  if (!userCode) throw new Problem("user_code_format", "user_code");
  const remote = await db().remoteSignIn.findUnique({ where: { userCode } });
  const limit = { key: `user code ${guesserOf(visit)}`, maxFailures: MAX_GUESSES, keepsCount: true };
  const minutes = await limitGuesses(limit, () => remote !== null);
  if (minutes) throw new Problem("rate_limited", undefined, { minutes });
  if (!remote) throw new Problem("user_code_wrong", "user_code");
  if (!isOpen(stateOf(remote))) throw new Problem("user_code_over", "user_code");
  await markScanned(remote);
  return urlOn("api", CONTINUE_PATH, { request: remote.requestId, lang: visit.lang });
});
