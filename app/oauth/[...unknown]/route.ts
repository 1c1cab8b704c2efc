import { route } from "@/lib/platform/http/endpoint";
import { unknownEndpoint } from "@/lib/web/unknown-endpoint";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(unknownEndpoint);
