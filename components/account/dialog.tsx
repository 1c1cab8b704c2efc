"use client";

import { Dialog } from "radix-ui";
import { type ReactNode, useState } from "react";
import { Button, type Look } from "../ui/button";
import { DIALOG, OVERLAY } from "../ui/dialog-look";
import { holdWhileBusy } from "../ui/hold-while-busy";
import { useAccount } from "./use-account";

interface ModalProps {
  title: string;
  body: string;
  onClose: () => void;
  children: ReactNode;
}

/** A stray click beside it closes nothing: it may show a secret that is shown only once. */
export function Modal({ title, body, onClose, children }: ModalProps): ReactNode {
  const [opener] = useState(() => document.activeElement);
  return (
    <Dialog.Root open onOpenChange={onClose}>
      <Dialog.Portal>
        <Dialog.Overlay className={OVERLAY} />
        <Dialog.Content
          className={DIALOG}
          onInteractOutside={(event) => event.preventDefault()}
          onEscapeKeyDown={holdWhileBusy}
          onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
        >
          <div>
            <Dialog.Title className="text-base font-semibold">{title}</Dialog.Title>
            <Dialog.Description className="mt-1.5 text-muted">{body}</Dialog.Description>
          </div>
          {children}
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}

export function CancelButton({ disabled }: { disabled?: boolean }): ReactNode {
  return (
    <Dialog.Close asChild>
      <Button type="button" variant="quiet" disabled={disabled}>
        {useAccount().t("common.cancel")}
      </Button>
    </Dialog.Close>
  );
}

export function ModalButtons({ submit, busy, danger }: { submit: string; busy: boolean; danger?: boolean }): ReactNode {
  return (
    <div className="flex flex-wrap justify-end gap-2">
      <CancelButton disabled={busy} />
      <Button variant={danger ? "danger" : "primary"} aria-disabled={busy}>
        {submit}
      </Button>
    </div>
  );
}

export function DoneButton(): ReactNode {
  return (
    <div className="flex justify-end">
      <Dialog.Close asChild>
        <Button type="button">{useAccount().t("account.done")}</Button>
      </Dialog.Close>
    </div>
  );
}

/** A button that opens a `Modal`. The page is drawn again only when that closes, since the button may go with it. */
export function Opener({
  label,
  look,
  children,
}: {
  label: string;
  look?: Look;
  children: (close: () => void) => ReactNode;
}): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const { refresh } = useAccount();
  return (
    <>
      <Button type="button" variant="secondary" small {...look} onClick={() => setOpen(true)}>
        {label}
      </Button>
      {isOpen &&
        children(() => {
          setOpen(false);
          refresh();
        })}
    </>
  );
}
