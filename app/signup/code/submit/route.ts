import { route } from "@/lib/platform/http/endpoint";
import { askSignUpCodeForm } from "@/lib/signin/forms/email-code";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(askSignUpCodeForm);
