import { tokenEndpoint } from "@/lib/oauth/endpoints/token";
import { route } from "@/lib/platform/http/endpoint";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(tokenEndpoint);
