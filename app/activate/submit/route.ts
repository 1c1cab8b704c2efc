import { route } from "@/lib/platform/http/endpoint";
import { activateForm } from "@/lib/signin/forms/activate";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(activateForm);
