"use client";

import type { ReactNode } from "react";
import { Notice } from "./notice";

/** A ref for a failure that has just appeared. Enter can send a form whose end is far below the edge of a phone. */
export function bringIntoView(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: "nearest" });
}

/** Why the thing that the person has just asked for has failed. */
export function Refusal({ children }: { children: ReactNode }): ReactNode {
  return (
    <div ref={bringIntoView} className="scroll-my-4">
      <Notice tone="bad">{children}</Notice>
    </div>
  );
}
