import { route } from "@/lib/platform/http/endpoint";
import { askUpstreamCodeForm } from "@/lib/signin/forms/email-code";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(askUpstreamCodeForm);
