import { route } from "@/lib/platform/http/endpoint";
import { guestForm } from "@/lib/signin/forms/guest";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(guestForm);
