import { route } from "@/lib/platform/http/endpoint";
import { qrCompleteEndpoint } from "@/lib/signin/remote/qr-endpoints";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(qrCompleteEndpoint);
