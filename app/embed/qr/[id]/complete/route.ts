import { route } from "@/lib/platform/http/endpoint";
import { widgetCompleteEndpoint } from "@/lib/signin/remote/widget-endpoints";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(widgetCompleteEndpoint);
