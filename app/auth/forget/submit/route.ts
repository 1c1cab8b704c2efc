import { route } from "@/lib/platform/http/endpoint";
import { forgetIdentityForm } from "@/lib/signin/forms/forget-identity";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(forgetIdentityForm);
