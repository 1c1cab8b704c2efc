import { route } from "@/lib/platform/http/endpoint";
import { createAppAction } from "@/lib/web/console-actions";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(createAppAction);
