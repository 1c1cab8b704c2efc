import { type NextRequest, NextResponse } from "next/server";
import { gate } from "@/lib/web/gate";

export async function proxy(request: NextRequest): Promise<Response> {
  const verdict = await gate(request);
  return verdict instanceof Response
    ? verdict
    : NextResponse.next({ request: { headers: verdict.requestHeaders }, headers: verdict.replyHeaders });
}

export const config = { matcher: "/((?!fonts/(?:inter\\.woff2|LICENSE)$|_next/(?:static/|hmr)).*)" };
