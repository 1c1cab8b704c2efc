import { deviceAuthorizationEndpoint } from "@/lib/oauth/endpoints/device-authorization";
import { route } from "@/lib/platform/http/endpoint";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(deviceAuthorizationEndpoint);
