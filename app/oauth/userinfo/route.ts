import { userinfoEndpoint } from "@/lib/oauth/endpoints/userinfo";
import { route } from "@/lib/platform/http/endpoint";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(userinfoEndpoint);
