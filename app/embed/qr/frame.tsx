"use client";

import { type CSSProperties, type ReactNode, useEffect, useRef, useState } from "react";
import { QrView } from "@/components/signin/qr/qr-view";
import type { QrWords } from "@/components/signin/qr/qr-words";
import { type Failure, post, useQrCode } from "@/components/signin/qr/use-qr-code";

interface Props {
  /** Its `origin` is one of the app's widget origins. A browser delivers our messages to no other. */
  request: Record<string, string>;
  words: QrWords;
  theme?: string;
  style?: CSSProperties;
  children: ReactNode;
}

export function Frame({ request, words, style, children, ...first }: Props): ReactNode {
  const { origin = "", state } = request;
  const qr = useQrCode("/embed/qr/start", request);
  const [theme, setTheme] = useState(first.theme);
  const main = useRef<HTMLElement>(null);
  const [lost, setLost] = useState<{ id: string; failure: Failure }>();
  const { status, code, failure } = qr;

  useEffect(() => {
    const onMessage = (event: MessageEvent<{ theme?: string } | null>): void => {
      if (event.origin === origin && event.source === parent && event.data?.theme) setTheme(event.data.theme);
    };
    const report = (): void =>
      parent.postMessage({ type: "logi:ready", height: main.current?.offsetHeight, title: document.title }, origin);
    const sizes = new ResizeObserver(report);
    if (main.current) sizes.observe(main.current);
    addEventListener("message", onMessage);
    report();
    return () => {
      sizes.disconnect();
      removeEventListener("message", onMessage);
    };
  }, [origin]);

  useEffect(() => {
    const fail = ({ error, error_description, request_id }: Failure): void =>
      parent.postMessage({ type: "logi:error", error, error_description, request_id, state }, origin);
    if (failure) fail(failure);
    if (!code || (status !== "approved" && status !== "denied")) return;
    void post<{ code: string }>(`/embed/qr/${code.session_id}/complete`, { secret: code.secret, origin }).then(
      (answer) => {
        if (!("error" in answer)) return parent.postMessage({ type: "logi:success", ...answer, state }, origin);
        fail(answer);
        if (status === "approved") setLost({ id: code.session_id, failure: answer });
      },
    );
  }, [status, code, failure, origin, state]);

  const setback = lost && lost.id === code?.session_id && { status: "failed", failure: lost.failure };
  return (
    <main ref={main} data-theme={theme} style={style} className="grid gap-5 rounded-2xl border bg-surface p-5">
      {children}
      <QrView {...qr} {...setback} words={words} />
    </main>
  );
}
