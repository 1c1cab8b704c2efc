import { route } from "@/lib/platform/http/endpoint";
import { secondFactorForm } from "@/lib/signin/forms/second-factor";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(secondFactorForm);
