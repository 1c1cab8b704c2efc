import type { z } from "zod";
import { ApiError } from "./api-error";

/** Parses an object, or throws a 422 that gives the first cause for each wrong field. */
export function parseFields<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const fields: Record<string, string> = {};
  for (const { path, message } of result.error.issues) fields[String(path[0] ?? "body")] ??= message;
  const summary = Object.entries(fields).map(([field, cause]) => `${field}: ${cause}`);
  throw new ApiError("validation_failed", summary.join("; "), { fields });
}
