import { route } from "@/lib/platform/http/endpoint";
import { redeemHandoffEndpoint } from "@/lib/signin/handoff";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(redeemHandoffEndpoint);
