"use client";

import { Check, Copy } from "lucide-react";
import { type ReactNode, type RefObject, useState } from "react";

const CONFIRMATION_MS = 1500;

export interface CopyWords {
  copy: string;
  copied: string;
}

interface Props {
  label?: string;
  source: RefObject<HTMLElement | null>;
  /** For a page that is not in English. */
  words?: CopyWords;
}

export function CopyButton({ label, source, words = { copy: `Copy ${label}`, copied: "Copied" } }: Props): ReactNode {
  const [copied, setCopied] = useState(false);

  async function copy(element: HTMLElement): Promise<void> {
    try {
      await navigator.clipboard.writeText(element.textContent);
      setCopied(true);
      setTimeout(() => setCopied(false), CONFIRMATION_MS);
    } catch {
      // Plain http has no clipboard, so the value is left selected for the keyboard.
      getSelection()?.selectAllChildren(element);
    }
  }

  return (
    <button
      type="button"
      onClick={() => source.current && void copy(source.current)}
      className="relative grid size-8 shrink-0 cursor-pointer place-items-center rounded-md text-muted hover:bg-sunken hover:text-ink"
    >
      {copied ? <Check className="size-4 text-good" /> : <Copy className="size-4" />}
      <span className="sr-only" aria-live="polite">
        {copied ? words.copied : words.copy}
      </span>
    </button>
  );
}
