import { route } from "@/lib/platform/http/endpoint";
import { demoNotesEndpoint } from "@/lib/web/demo/endpoints";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(demoNotesEndpoint);
