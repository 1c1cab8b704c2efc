import { route } from "@/lib/platform/http/endpoint";
import { demoAuthEndpoint } from "@/lib/web/demo/auth";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(demoAuthEndpoint);
