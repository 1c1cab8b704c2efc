import { applicationsEndpoint } from "@/lib/apps/applications-endpoint";
import { route } from "@/lib/platform/http/endpoint";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(applicationsEndpoint);
