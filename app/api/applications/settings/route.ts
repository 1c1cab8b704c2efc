import { signInSettingsEndpoint } from "@/lib/management/router";
import { route } from "@/lib/platform/http/endpoint";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(signInSettingsEndpoint);
