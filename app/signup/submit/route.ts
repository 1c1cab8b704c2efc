import { route } from "@/lib/platform/http/endpoint";
import { signUpForm } from "@/lib/signin/forms/sign-up";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(signUpForm);
