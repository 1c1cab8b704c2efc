import { route } from "@/lib/platform/http/endpoint";
import { continueEndpoint } from "@/lib/signin/authorize-endpoint";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(continueEndpoint);
