import { route } from "@/lib/platform/http/endpoint";
import { widgetStartEndpoint } from "@/lib/signin/remote/widget-endpoints";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(widgetStartEndpoint);
