"use client";

import type { ReactNode } from "react";
import { Button, type Look } from "../ui/button";
import { bringIntoView } from "../ui/refusal";
import { api } from "./api";
import { useChange } from "./use-change";

interface Props extends Look {
  path: string;
  body?: object;
  children: string;
}

/** One click, one POST. A refusal is shown under the button. */
export function ActionButton({ path, body, children, ...look }: Props): ReactNode {
  const change = useChange(() => api("POST", path, body));
  return (
    <span className="relative inline-grid justify-items-start gap-1.5">
      <Button type="button" {...look} disabled={change.isPending} onClick={() => change.mutate()}>
        {children}
      </Button>
      {change.error && (
        <span
          ref={bringIntoView}
          role="alert"
          className="scroll-my-4 w-56 max-w-full text-left text-[13px] whitespace-normal text-bad"
        >
          {change.error.message}
        </span>
      )}
    </span>
  );
}
