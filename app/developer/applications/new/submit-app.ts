import type { AppStatus } from "@/lib/platform/db/client";

export interface CreatedApp {
  id: string;
  name: string;
  status: AppStatus;
  clientId: string;
  clientSecret?: string;
}

export interface Refusal {
  /** By the field's name, each a whole sentence. */
  fields: Record<string, string>;
  message?: string;
}

interface ErrorReply {
  error_description: string;
  request_id: string;
  fields?: Record<string, string>;
}

function sentence(cause: string): string {
  return cause.startsWith('"') ? `${cause}.` : `This field ${cause}.`;
}

function toSettings(form: FormData): Record<string, unknown> {
  const lines = (name: string): string[] => {
    const text = form.get(name);
    return typeof text === "string" ? text.split(/,?\s*[\r\n]|,\s+/).filter((line) => line.trim()) : [];
  };
  return {
    name: form.get("name"),
    client_type: form.get("client_type"),
    redirect_uris: lines("redirect_uris"),
    post_logout_redirect_uris: lines("post_logout_redirect_uris"),
    allowed_scopes: ["openid", ...form.getAll("allowed_scopes")],
  };
}

/** The secret comes back in this reply alone, so it is in no URL, history entry or stored page. */
export async function submitApp(form: FormData): Promise<CreatedApp | Refusal> {
  try {
    const reply = await fetch("/developer/applications/new/submit", {
      method: "POST",
      headers: { "content-type": "application/json", accept: "application/json" },
      body: JSON.stringify(toSettings(form)),
    });
    if (reply.ok) return (await reply.json()) as CreatedApp;
    const { fields, error_description, request_id } = (await reply.json()) as ErrorReply;
    if (!fields)
      return { fields: {}, message: `The app was not created: ${error_description}. Request ID ${request_id}.` };
    return { fields: Object.fromEntries(Object.entries(fields).map(([name, cause]) => [name, sentence(cause)])) };
  } catch {
    return { fields: {}, message: "The server did not answer. Check your connection, then try again." };
  }
}
