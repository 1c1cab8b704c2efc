import { route } from "@/lib/platform/http/endpoint";
import { approveAppAction } from "@/lib/web/console-actions";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(approveAppAction);
