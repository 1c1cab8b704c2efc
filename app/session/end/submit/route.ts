import { route } from "@/lib/platform/http/endpoint";
import { signOutForm } from "@/lib/signin/logout";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(signOutForm);
