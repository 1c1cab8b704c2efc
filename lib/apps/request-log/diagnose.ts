import { z } from "zod";
import type { App, RequestLog } from "../../platform/db/client";
import { type ErrorEntry, ERRORS } from "../../platform/http/error-catalog";
import { GRANT_DIAGNOSES } from "./diagnose-grant";
import { SETUP_DIAGNOSES } from "./diagnose-setup";
import type { Diagnosis } from "./diagnosis";

const DIAGNOSES = Object.entries({ ...SETUP_DIAGNOSES, ...GRANT_DIAGNOSES });
const CATALOG = new Map<string, ErrorEntry>(Object.entries(ERRORS));

export const logDetails = z.record(z.string(), z.string());

/** Made when the entry is read, from the app as it is now, so a fix is never offered twice. */
export function diagnose(app: App, entry: RequestLog): Diagnosis | undefined {
  const { error, errorDescription: description, occurredAt } = entry;
  if (!error || !description) return undefined;
  const specific = DIAGNOSES.find(([start]) => description.startsWith(start))?.[1];
  if (specific) return specific({ app, description, details: logDetails.parse(entry.details), occurredAt });

  const known = CATALOG.get(error);
  const remedy = known?.causes.find(([symptom]) => description.startsWith(symptom))?.[1];
  // A description that starts with a parameter's name keeps its spelling.
  const summary = /^\w*_/.test(description) ? description : description.charAt(0).toUpperCase() + description.slice(1);
  return { summary: `${summary}.`, advice: remedy ?? known?.meaning ?? "" };
}
