import { route } from "@/lib/platform/http/endpoint";
import { consoleLoginEndpoint } from "@/lib/signin/handoff";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(consoleLoginEndpoint);
