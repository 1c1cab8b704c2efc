import { route } from "@/lib/platform/http/endpoint";
import { consentForm } from "@/lib/signin/forms/consent";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(consentForm);
