"use client";

import dynamic from "next/dynamic";
import type { ReactNode } from "react";
import { useHydrated } from "@/components/ui/use-hydrated";

// Every page carries this boundary; the texts come only when it is needed.
const Failure = dynamic(async () => (await import("@/components/signin/failure")).Failure);

export default function ErrorPage({ error }: { error: Error & { digest?: string } }): ReactNode {
  const locale = useHydrated() && document.documentElement.lang === "ko" ? "ko" : "en";
  return <Failure kind="server" locale={locale} requestId={error.digest} />;
}
