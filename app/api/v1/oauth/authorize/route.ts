import { route } from "@/lib/platform/http/endpoint";
import { nativeAuthorizeEndpoint } from "@/lib/signin/native-authorize";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(nativeAuthorizeEndpoint);
