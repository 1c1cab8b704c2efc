"use client";

import { Check, Copy } from "lucide-react";
import { type ReactNode, useId, useRef, useState } from "react";

const CONFIRMATION_MS = 1500;

export function CopyField({ label, value, hint }: { label: string; value: string; hint?: string }): ReactNode {
  const id = useId();
  const text = useRef<HTMLElement>(null);
  const [copied, setCopied] = useState(false);

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(value);
      setCopied(true);
      setTimeout(() => setCopied(false), CONFIRMATION_MS);
    } catch {
      // Plain http has no clipboard, so the value is left selected for the keyboard.
      if (text.current) getSelection()?.selectAllChildren(text.current);
    }
  }

  return (
    <div role="group" aria-labelledby={id} className="grid content-start gap-1.5">
      <span id={id} className="font-medium">
        {label}
      </span>
      <div className="flex items-start gap-1 rounded-lg border bg-canvas p-1 pl-3">
        <code ref={text} className="flex-1 py-1.5 font-mono text-[13px] break-all select-all">
          {value}
        </code>
        <button
          type="button"
          onClick={() => void copy()}
          className="grid size-8 shrink-0 cursor-pointer place-items-center rounded-md text-muted hover:bg-sunken hover:text-ink"
        >
          {copied ? <Check className="size-4 text-good" /> : <Copy className="size-4" />}
          <span className="sr-only" aria-live="polite">
            {copied ? "Copied" : `Copy ${label}`}
          </span>
        </button>
      </div>
      {hint && <p className="text-[13px] text-muted">{hint}</p>}
    </div>
  );
}
