import { route } from "@/lib/platform/http/endpoint";
import { mergeCodeForm } from "@/lib/signin/forms/merge";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(mergeCodeForm);
