"use client";

import type { MouseEvent, ReactNode } from "react";

/** Following the link would add an entry to the history, from which the router cannot go back. */
function focusMain(event: MouseEvent): void {
  event.preventDefault();
  const main = document.querySelector("main");
  main?.setAttribute("tabindex", "-1");
  main?.focus();
  // Left so, it would take the focus at every click beside a control.
  main?.addEventListener("blur", () => main.removeAttribute("tabindex"), { once: true });
}

export function SkipLink({ to }: { to: string }): ReactNode {
  return (
    <a
      href={`#${to}`}
      onClick={focusMain}
      className="fixed start-3 top-3 z-30 rounded-lg bg-accent px-3 py-2 font-medium text-on-accent not-focus:-translate-y-20"
    >
      Skip to the page
    </a>
  );
}
