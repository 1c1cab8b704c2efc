"use client";

import { type ReactNode, useEffect } from "react";
import { QrView } from "@/components/signin/qr/qr-view";
import type { QrWords } from "@/components/signin/qr/qr-words";
import { useQrCode } from "@/components/signin/qr/use-qr-code";
import { keepFocus } from "@/components/ui/keep-focus";

export function QrLogin({ query, words }: { query: object; words: QrWords }): ReactNode {
  const qr = useQrCode("/oauth/qr/start", query);
  const answered = qr.status === "approved" || qr.status === "denied" ? qr.code?.session_id : undefined;
  useEffect(() => {
    if (answered) location.replace(`/oauth/qr/${answered}/complete`);
  }, [answered]);
  useEffect(keepFocus, []);
  return <QrView {...qr} words={words} />;
}
