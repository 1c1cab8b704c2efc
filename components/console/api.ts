interface ErrorReply {
  error_description: string;
  request_id: string;
  fields?: Record<string, string>;
}

/** Its message is a sentence for the screen, and so is each of its `fields`. */
export class ApiFailure extends Error {
  constructor(
    message: string,
    readonly fields: Partial<Record<string, string>> = {},
  ) {
    super(message);
  }
}

function toFailure({ error_description: cause, request_id, fields }: ErrorReply): ApiFailure {
  if (!fields) return new ApiFailure(`${cause.charAt(0).toUpperCase()}${cause.slice(1)}. Request ID ${request_id}.`);
  const sentences = Object.entries(fields).map(([name, fault]): [string, string] => [
    name,
    fault.startsWith('"') ? `${fault}.` : `This field ${fault}.`,
  ]);
  return new ApiFailure(sentences.map(([, sentence]) => sentence).join(" "), Object.fromEntries(sentences));
}

/** Calls an operation of the management API with the console's session. `Reply` is the operation's wire type. */
export async function api<Reply>(method: string, path: string, body?: object): Promise<Reply> {
  try {
    const headers = { "content-type": "application/json" };
    const reply = await fetch(`/console/api${path}`, { method, headers, body: JSON.stringify(body) });
    const content: unknown = reply.status === 204 ? null : await reply.json();
    if (reply.ok) return content as Reply;
    throw toFailure(content as ErrorReply);
  } catch (failure) {
    throw failure instanceof ApiFailure
      ? failure
      : new ApiFailure("The server did not answer. Check your connection, then try again.");
  }
}

export function queryString(values: Record<string, string | undefined>): string {
  return new URLSearchParams(
    Object.entries(values).flatMap(([name, value]) => (value ? [[name, value]] : [])),
  ).toString();
}
