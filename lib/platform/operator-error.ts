/** A failure that the operator can mend. The `logi` command prints its one sentence and no stack. */
export class OperatorError extends Error {
  override name = "OperatorError";
}

/** The `code` of a system or driver error, such as ENOENT or 28P01. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message || (errorCode(error) ?? error.name) : String(error);
}
