import { route } from "@/lib/platform/http/endpoint";
import { developerModeAction } from "@/lib/web/console-actions";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(developerModeAction);
