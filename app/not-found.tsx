import type { ReactNode } from "react";
import { Failure } from "@/components/signin/failure";
import { currentVisit } from "@/lib/web/page";

export default async function NotFound(): Promise<ReactNode> {
  const { locale, requestId } = await currentVisit();
  return <Failure kind="not_found" locale={locale} requestId={requestId} />;
}
