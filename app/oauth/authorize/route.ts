import { route } from "@/lib/platform/http/endpoint";
import { authorizeEndpoint } from "@/lib/signin/authorize-endpoint";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(authorizeEndpoint);
