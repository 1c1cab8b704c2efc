import { route } from "@/lib/platform/http/endpoint";
import { upstreamCallbackEndpoint } from "@/lib/signin/upstream/callback-endpoint";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(upstreamCallbackEndpoint);
