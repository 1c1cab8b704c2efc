import { route } from "@/lib/platform/http/endpoint";
import { verifyEmailForm } from "@/lib/signin/forms/sign-up";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(verifyEmailForm);
