import { route } from "@/lib/platform/http/endpoint";
import { cliApprovalEndpoint } from "@/lib/web/cli-approval";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(cliApprovalEndpoint);
