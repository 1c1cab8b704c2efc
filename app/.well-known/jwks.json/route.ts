import { jwksEndpoint } from "@/lib/oauth/endpoints/jwks";
import { route } from "@/lib/platform/http/endpoint";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(jwksEndpoint);
