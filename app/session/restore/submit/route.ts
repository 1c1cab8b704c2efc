import { route } from "@/lib/platform/http/endpoint";
import { restoreForm } from "@/lib/signin/forms/restore";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(restoreForm);
