export interface CallWords {
  locale: string;
  offline: string;
  failed: string;
}

interface ErrorReply {
  error: string;
  request_id: string;
  message?: string;
  fields?: Record<string, string>;
}

/** Its message is for the screen, in the person's language. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly code?: string,
    /** The field that the message belongs beside. */
    readonly field?: string,
  ) {
    super(message);
  }
}

export type Call = <Reply>(method: string, path: string, body?: object) => Promise<Reply>;

/** Calls JSON routes under `base` with the browser's session. `Reply` is the operation's wire type. */
export function caller(base: string, query: string, { locale, offline, failed }: CallWords): Call {
  return async <Reply>(method: string, path: string, body?: object) => {
    let reply: Response, content: unknown;
    try {
      const headers = { "content-type": "application/json", "accept-language": locale };
      reply = await fetch(base + path + query, { method, headers, body: JSON.stringify(body) });
      content = reply.status === 204 ? null : await reply.json();
    } catch {
      throw new Refusal(offline);
    }
    if (reply.ok) return content as Reply;
    const { error, message, fields = {}, request_id } = content as ErrorReply;
    throw new Refusal(message ?? `${failed} ${request_id}`, error, message && Object.keys(fields)[0]);
  };
}
