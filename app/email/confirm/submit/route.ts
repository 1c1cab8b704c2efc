import { route } from "@/lib/platform/http/endpoint";
import { confirmEmailForm } from "@/lib/signin/forms/confirm-email";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(confirmEmailForm);
