import { route } from "@/lib/platform/http/endpoint";
import { widgetScriptEndpoint } from "@/lib/web/widget-script";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(widgetScriptEndpoint);
