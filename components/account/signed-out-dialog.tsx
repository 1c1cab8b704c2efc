import { Dialog } from "radix-ui";
import type { ReactNode } from "react";
import { CancelButton, Modal } from "./dialog";
import { useAccount } from "./use-account";
import { buttonClass } from "../ui/button";

/** The sign-in has a tab of its own, so that this one keeps what was typed. */
export function SignedOutDialog({ signInUrl, onClose }: { signInUrl: string; onClose: () => void }): ReactNode {
  const { t } = useAccount();
  return (
    <Modal title={t("calls.endedTitle")} body={t("calls.endedBody")} onClose={onClose}>
      <div className="flex flex-wrap justify-end gap-2">
        <CancelButton />
        <Dialog.Close asChild>
          <a href={signInUrl} target="_blank" rel="noreferrer" className={buttonClass()}>
            {t("calls.signInAgain")}
          </a>
        </Dialog.Close>
      </div>
    </Modal>
  );
}
