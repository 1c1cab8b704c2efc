import { route } from "@/lib/platform/http/endpoint";
import { signInForm } from "@/lib/signin/forms/password-sign-in";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(signInForm);
