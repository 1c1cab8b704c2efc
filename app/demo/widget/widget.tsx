"use client";

import Script from "next/script";
import { signIn } from "next-auth/react";
import { type ReactNode, useEffect } from "react";

interface Props {
  script: string;
  attempt: string;
  attributes: Record<string, string>;
}

export function Widget({ script, attempt, attributes }: Props): ReactNode {
  useEffect(() => {
    const exchange = (event: Event): void => {
      if (event instanceof CustomEvent) void signIn("widget", { ...(event.detail as object), attempt });
    };
    addEventListener("logi:success", exchange);
    return () => removeEventListener("logi:success", exchange);
  }, [attempt]);
  return (
    <>
      <div data-logi-widget {...attributes} className="min-h-100" />
      <Script src={script} />
    </>
  );
}
