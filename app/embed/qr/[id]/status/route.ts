import { route } from "@/lib/platform/http/endpoint";
import { widgetStatusEndpoint } from "@/lib/signin/remote/widget-endpoints";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(widgetStatusEndpoint);
