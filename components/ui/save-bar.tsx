import { Check } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "./button";
import { Notice } from "./notice";

interface Props {
  state: "clean" | "dirty" | "saving" | "saved";
  /** In place of "Unsaved changes". */
  warning?: string;
  /** Why the last save has failed, if no field says so. */
  failure?: string;
  onDiscard: () => void;
}

/** Sits last in its form, and stays in view while there is something to save. */
export function SaveBar({ state, warning, failure, onDiscard }: Props): ReactNode {
  if (state === "clean") return null;
  return (
    <div
      data-save-bar
      className="sticky bottom-4 z-10 flex min-h-14 flex-wrap items-center justify-end gap-2 rounded-xl border border-control bg-surface py-2 pe-2.5 ps-4 shadow-card"
    >
      {failure && (
        <div className="-ms-1.5 basis-full">
          <Notice tone="bad">{failure}</Notice>
        </div>
      )}
      <p role="status" className={`flex flex-1 basis-32 items-center gap-2 font-medium ${warning ? "text-warn" : ""}`}>
        {state === "saved" && <Check className="size-4 text-good" />}
        {state === "saved" ? "Saved" : (warning ?? "Unsaved changes")}
      </p>
      {state !== "saved" && (
        <>
          <Button type="reset" variant="quiet" disabled={state === "saving"} onClick={onDiscard}>
            Discard
          </Button>
          <Button disabled={state === "saving"}>Save</Button>
        </>
      )}
    </div>
  );
}
