import { Check, Clock, LoaderCircle, TriangleAlert, X } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../../ui/button";
import { Emblem } from "../emblem";
import type { QrWords } from "./qr-words";
import type { QrState } from "./use-qr-code";

const ENDS = {
  approved: [Check, "good"],
  denied: [X, "bad"],
  expired: [Clock, "warn"],
  failed: [TriangleAlert, "bad"],
} as const;

const SQUARE = "grid size-56 max-w-full place-items-center overflow-hidden rounded-xl border";

function Picture({ status, code, alt }: QrState & { alt: string }): ReactNode {
  if (status === "starting") return <LoaderCircle className="size-6 text-muted motion-safe:animate-spin" />;
  if (status === "pending") return <img src={code?.qr_image} alt={alt} className="size-full" />;
  if (status === "scanned")
    return (
      <output className="text-7xl font-semibold tracking-tight text-accent-ink tabular-nums">{code?.number}</output>
    );
  const [icon, tone] = ENDS[endOf(status)];
  return <Emblem icon={icon} tone={tone} />;
}

function endOf(status: string): keyof typeof ENDS {
  return status === "approved" || status === "denied" || status === "failed" ? status : "expired";
}

/** The same square in every state, so that nothing jumps while a camera points at it. */
export function QrView({ words, renew, ...state }: QrState & { words: QrWords; renew: () => void }): ReactNode {
  const { status, code, failure } = state;
  const isWaiting = status === "starting" || status === "pending";
  const caption = words[isWaiting ? "pending" : status === "scanned" ? status : endOf(status)];
  return (
    <div className="grid justify-items-center gap-4 text-center">
      <div className={`${SQUARE} bg-canvas/60`}>
        <Picture {...state} alt={words.alt} />
      </div>
      <p role="status" className="min-h-[3em] text-balance text-muted">
        {failure?.message ?? (failure?.request_id ? words.refused : caption)}
        {failure?.request_id && !failure.message && (
          <span className="mt-1 block font-mono text-xs">
            {failure.error_description} ({failure.request_id})
          </span>
        )}
      </p>
      <div className="grid h-9 place-items-center">
        {status === "pending" && (
          <a href={code?.qr_payload} target="_blank" rel="noreferrer" className="link text-[13px]">
            {words.open}
          </a>
        )}
        {!isWaiting && status !== "approved" && (
          <Button type="button" variant={status === "scanned" ? "quiet" : "primary"} onClick={renew}>
            {words.renew}
          </Button>
        )}
      </div>
    </div>
  );
}
