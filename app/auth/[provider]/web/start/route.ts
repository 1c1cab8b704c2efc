import { route } from "@/lib/platform/http/endpoint";
import { upstreamStartEndpoint } from "@/lib/signin/upstream/start-endpoint";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(upstreamStartEndpoint);
