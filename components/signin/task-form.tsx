"use client";

import { type ReactNode, useEffect, useRef, useState } from "react";
import { Refusal } from "../ui/refusal";
import { CallError } from "./call";

export type Values = Partial<Record<string, string>>;

interface Task {
  busy: boolean;
  /** The refusal's words, if they belong to this field. */
  errorOf: (field: string) => string | undefined;
}

interface Props {
  run: (values: Values, form: FormData) => Promise<unknown>;
  /** The fields that can show an error. Any other is shown above the buttons. */
  fields?: string[];
  children?: (task: Task) => ReactNode;
  buttons: (task: Task) => ReactNode;
  onInput?: () => void;
}

/** A form that is sent by script. What was typed stays when it is refused. */
export function TaskForm({ run, fields = [], children, buttons, onInput }: Props): ReactNode {
  const [{ busy = false, failure }, setState] = useState<{ busy?: boolean; failure?: Error }>({});
  const form = useRef<HTMLFormElement>(null);
  useEffect(() => {
    const wrong = form.current?.querySelector<HTMLInputElement>("[aria-invalid]");
    wrong?.focus();
    if (wrong?.autocomplete === "one-time-code") wrong.select();
  }, [failure]);

  function submit(data: FormData): void {
    setState({ busy: true });
    const texts = [...data].flatMap(([name, value]): [string, string][] =>
      typeof value === "string" ? [[name, value]] : [],
    );
    run(Object.fromEntries(texts), data).then(
      () => setState({}),
      (thrown: Error) => setState({ failure: thrown }),
    );
  }

  const field = failure instanceof CallError ? fields.find((name) => name in failure.fields) : undefined;
  const task: Task = { busy, errorOf: (name) => (name === field ? failure?.message : undefined) };
  return (
    <form
      ref={form}
      method="post"
      noValidate
      aria-busy={busy}
      onInput={onInput}
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        if (!busy) submit(new FormData(event.currentTarget));
      }}
      className="grid grid-cols-1 gap-4.5"
    >
      {children?.(task)}
      {failure && !field && <Refusal>{failure.message}</Refusal>}
      {buttons(task)}
    </form>
  );
}
