import { route } from "@/lib/platform/http/endpoint";
import { askMergeCodeForm } from "@/lib/signin/forms/merge";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(askMergeCodeForm);
