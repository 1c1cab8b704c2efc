import { route } from "@/lib/platform/http/endpoint";
import { codeForm } from "@/lib/signin/forms/email-code";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(codeForm);
