import { route } from "@/lib/platform/http/endpoint";
import { qrEventsEndpoint } from "@/lib/signin/remote/qr-endpoints";

export const { GET, POST, PUT, PATCH, DELETE, OPTIONS } = route(qrEventsEndpoint);
