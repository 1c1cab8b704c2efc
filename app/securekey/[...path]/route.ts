import { route } from "@/lib/platform/http/endpoint";
import { secureKeyEndpoint } from "@/lib/signin/securekey/endpoint";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(secureKeyEndpoint);
