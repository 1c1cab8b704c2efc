import { route } from "@/lib/platform/http/endpoint";
import { qrScanEndpoint } from "@/lib/signin/remote/qr-endpoints";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(qrScanEndpoint);
