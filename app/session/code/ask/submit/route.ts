import { route } from "@/lib/platform/http/endpoint";
import { askSignInCodeForm } from "@/lib/signin/forms/email-code";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(askSignInCodeForm);
