import { discoveryEndpoint } from "@/lib/oauth/endpoints/discovery";
import { route } from "@/lib/platform/http/endpoint";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(discoveryEndpoint);
