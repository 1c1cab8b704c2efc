import { route } from "@/lib/platform/http/endpoint";
import { confirmHandoffEndpoint } from "@/lib/signin/key-handoff";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(confirmHandoffEndpoint);
