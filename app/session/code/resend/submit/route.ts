import { route } from "@/lib/platform/http/endpoint";
import { resendCodeForm } from "@/lib/signin/forms/email-code";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(resendCodeForm);
