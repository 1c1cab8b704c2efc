import { route } from "@/lib/platform/http/endpoint";
import { forgotPasswordForm } from "@/lib/signin/forms/password-reset";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(forgotPasswordForm);
