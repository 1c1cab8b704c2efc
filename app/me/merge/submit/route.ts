import { route } from "@/lib/platform/http/endpoint";
import { confirmMergeForm } from "@/lib/signin/forms/merge";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(confirmMergeForm);
