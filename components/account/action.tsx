"use client";

import { type ReactNode, useState } from "react";
import { TaskForm } from "../signin/task-form";
import { Button, type Look } from "../ui/button";
import { bringIntoView } from "../ui/refusal";
import { Modal, ModalButtons, Opener } from "./dialog";
import { useAccount } from "./use-account";

interface TaskButtonProps {
  label: string;
  look?: Look;
  run: () => Promise<unknown>;
}

/** One click, one task. A refusal is shown under the button. */
export function TaskButton({ label, look, run }: TaskButtonProps): ReactNode {
  const [state, setState] = useState<{ busy?: boolean; error?: string }>({});
  function press(): void {
    setState({ busy: true });
    run().then(
      () => setState({}),
      (failure: Error) => setState({ error: failure.message }),
    );
  }
  return (
    <span className="inline-grid justify-items-start gap-1.5">
      <Button type="button" variant="secondary" small {...look} disabled={state.busy} onClick={press}>
        {label}
      </Button>
      {state.error && (
        <span ref={bringIntoView} role="alert" className="scroll-my-4 max-w-64 text-[13px] text-bad">
          {state.error}
        </span>
      )}
    </span>
  );
}

interface Props {
  route: `${"POST" | "DELETE"} /${string}`;
  label: string;
  look?: Look;
  /** Asked first. */
  confirm?: { title: string; body: string };
}

/** A button for an operation that takes no fields. */
export function Action({ route, label, look, confirm }: Props): ReactNode {
  const { call, refresh } = useAccount();
  const [method = "", path = ""] = route.split(" ");
  if (!confirm) return <TaskButton label={label} look={look} run={() => call(method, path).then(refresh)} />;
  return (
    <Opener label={label} look={look}>
      {(close) => (
        <Modal {...confirm} onClose={close}>
          <TaskForm
            run={() => call(method, path).then(close)}
            buttons={({ busy }) => <ModalButtons submit={label} busy={busy} danger />}
          />
        </Modal>
      )}
    </Opener>
  );
}
