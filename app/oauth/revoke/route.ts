import { revokeEndpoint } from "@/lib/oauth/endpoints/revoke";
import { route } from "@/lib/platform/http/endpoint";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(revokeEndpoint);
