import { introspectEndpoint } from "@/lib/oauth/endpoints/introspect";
import { route } from "@/lib/platform/http/endpoint";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(introspectEndpoint);
