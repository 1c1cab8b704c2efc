import { route } from "@/lib/platform/http/endpoint";
import { healthEndpoint } from "@/lib/server/health";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(healthEndpoint);
