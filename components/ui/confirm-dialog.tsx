"use client";

import { AlertDialog } from "radix-ui";
import { type FormEvent, type KeyboardEvent, type ReactNode, useRef, useState } from "react";
import { Button, type Look } from "./button";
import { DIALOG, OVERLAY } from "./dialog-look";
import { Notice } from "./notice";

interface Props {
  /** The words of the button that opens the dialog. */
  trigger: string;
  look?: Look;
  /** Enter in a field of the form around the button opens the dialog too. */
  opensOnEnter?: boolean;
  title: string;
  body: string;
  confirm: string;
  /** For a dialog that takes nothing away. */
  isHarmless?: boolean;
  /** For putting back what was last typed and cancelled. */
  onOpen?: () => void;
  /** False while something in the dialog is still to be filled in. */
  ready?: boolean;
  /** The dialog stays open, and shows why, if this fails. */
  onConfirm: () => Promise<unknown>;
  /** A field shows why `onConfirm` has failed, so the dialog does not say it again. */
  isFailureShown?: boolean;
  children?: ReactNode;
}

/** Some browsers send a form on Enter in a select, where the person meant to open it. */
function holdEnterInSelect(event: KeyboardEvent): void {
  if (event.key === "Enter" && event.target instanceof HTMLSelectElement) event.preventDefault();
}

export function ConfirmDialog({
  trigger,
  look,
  opensOnEnter,
  title,
  body,
  confirm,
  isHarmless,
  onOpen,
  ready = true,
  onConfirm,
  isFailureShown,
  children,
}: Props): ReactNode {
  const [state, setState] = useState<{ busy?: boolean; error?: string }>();

  const form = useRef<HTMLFormElement>(null);

  /** Otherwise Cancel has the focus, so that a stray Enter takes nothing away. */
  function focusFirstField(event: Event): void {
    const field = form.current?.querySelector<HTMLElement>(isHarmless ? "input, select, textarea" : "input");
    if (!field) return;
    event.preventDefault();
    field.focus();
  }

  function submit(event: FormEvent): void {
    event.preventDefault();
    // The button that opens the dialog may be in a form of its own.
    event.stopPropagation();
    if (state?.busy) return;
    setState({ busy: true });
    onConfirm().then(
      () => setState(undefined),
      (failure: Error) => setState({ error: failure.message }),
    );
  }

  // A request that has gone out cannot be taken back, so the dialog stays to show the outcome.
  function toggle(open: boolean): void {
    if (open) onOpen?.();
    if (!state?.busy) setState(open ? {} : undefined);
  }

  return (
    <AlertDialog.Root open={state !== undefined} onOpenChange={toggle}>
      <AlertDialog.Trigger asChild>
        <Button type={opensOnEnter ? "submit" : "button"} variant="secondary" {...look}>
          {trigger}
        </Button>
      </AlertDialog.Trigger>
      <AlertDialog.Portal>
        <AlertDialog.Overlay className={OVERLAY} />
        <AlertDialog.Content className={DIALOG} onOpenAutoFocus={focusFirstField}>
          <div>
            <AlertDialog.Title className="text-base font-semibold">{title}</AlertDialog.Title>
            <AlertDialog.Description className="mt-1.5 text-muted">{body}</AlertDialog.Description>
          </div>
          <form ref={form} noValidate onSubmit={submit} onKeyDown={holdEnterInSelect} className="contents">
            {children}
            {state?.error && !isFailureShown && <Notice tone="bad">{state.error}</Notice>}
            <div className="flex justify-end gap-2">
              <AlertDialog.Cancel asChild>
                <Button type="button" variant="quiet" disabled={state?.busy}>
                  Cancel
                </Button>
              </AlertDialog.Cancel>
              <Button variant={isHarmless ? "primary" : "danger"} disabled={!ready} aria-disabled={state?.busy}>
                {confirm}
              </Button>
            </div>
          </form>
        </AlertDialog.Content>
      </AlertDialog.Portal>
    </AlertDialog.Root>
  );
}
