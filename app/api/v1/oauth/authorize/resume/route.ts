import { route } from "@/lib/platform/http/endpoint";
import { resumeEndpoint } from "@/lib/signin/native-authorize";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(resumeEndpoint);
