import { route } from "@/lib/platform/http/endpoint";
import { logoutEndpoint } from "@/lib/signin/logout";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(logoutEndpoint);
