import { readForm } from "../../platform/http/body";
import { endpoint, type Handler } from "../../platform/http/endpoint";
import { urlOn } from "../../platform/http/hosts";
import { requireSameOrigin } from "../../platform/http/origin-check";
import type { Params } from "../../platform/http/params";
import { redirectTo } from "../../platform/http/replies";
import type { Visit } from "../../platform/http/visit";
import { log } from "../../platform/log";
import { Problem } from "../../platform/problem";
import { flashTicket } from "../flash";
import { type Journey, readJourney } from "../journey";

const MAX_KEPT_LENGTH = 320;

interface Submission {
  form: Params;
  journey: Journey;
  visit: Visit;
  http: Request;
}

/**
 * Takes the form of a hosted page, which works without JavaScript. `act` gives the URL to go on to, or a whole
 * reply. A `Problem` leads back to `page`, which shows it beside its field.
 */
export function hostedForm(page: string, act: (submission: Submission) => Promise<string | Response>): Handler {
  return endpoint("person", {
    GET: (http) => redirectTo(http, urlOn("api", page)),
    async POST(http, visit) {
      requireSameOrigin(visit);
      const form = await readForm(http);
      const journey = await readJourney(form, visit);
      try {
        const outcome = await act({ form, journey, visit, http });
        return typeof outcome === "string" ? redirectTo(http, outcome) : outcome;
      } catch (failure) {
        if (!(failure instanceof Problem)) throw failure;
        const { code: problem, field, minutes } = failure;
        log().info({ request_id: visit.requestId, problem, ip: visit.ip }, `form refused at ${page}`);
        const kept = (name: string): string | undefined => form.get(name)?.slice(0, MAX_KEPT_LENGTH).toWellFormed();
        const flash = flashTicket.write({ problem, field, minutes, email: kept("email"), name: kept("name") });
        return redirectTo(http, urlOn("api", page, { ...journey.query, token: form.get("token"), form: flash }));
      }
    },
  });
}
