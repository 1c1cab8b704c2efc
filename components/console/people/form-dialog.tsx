"use client";

import { type ReactNode, useEffect, useRef, useState } from "react";
import { useChange } from "@/components/console/use-change";
import type { Look } from "@/components/ui/button";
import { ConfirmDialog } from "@/components/ui/confirm-dialog";
import { SelectField, TextField, type TextFieldProps } from "@/components/ui/field";

export interface DialogField extends Pick<TextFieldProps, "name" | "label" | "hint" | "placeholder" | "type"> {
  initial?: string | null;
  isOptional?: boolean;
  /** For a choice: by value, the words for each. */
  options?: Record<string, string>;
}

interface Props {
  trigger: string;
  look?: Look;
  title: string;
  body: string;
  confirm: string;
  fields: DialogField[];
  /** `edited` has only the fields that differ from how they began. */
  send: (values: Record<string, string>, edited: Record<string, string>) => Promise<unknown>;
}

/** Names that were typed on one line. */
export function namesIn(text = ""): string[] {
  return text
    .split(/[,;]/)
    .map((name) => name.trim())
    .filter(Boolean);
}

/** A dialog with a few fields. It starts afresh each time, and shows a refusal beside its field. */
export function FormDialog({ fields, send, ...dialog }: Props): ReactNode {
  const initial = Object.fromEntries(fields.map((field) => [field.name, field.initial ?? ""]));
  const [edits, setEdits] = useState<Record<string, string>>({});
  const values = { ...initial, ...edits };
  const edited = Object.fromEntries(Object.entries(edits).filter(([name, value]) => value !== initial[name]));
  const change = useChange(() => send(values, edited));

  const frame = useRef<HTMLDivElement>(null);
  useEffect(() => frame.current?.querySelector<HTMLElement>("[aria-invalid]")?.focus(), [change.error]);

  function startAfresh(): void {
    setEdits({});
    change.reset();
  }

  return (
    <ConfirmDialog
      {...dialog}
      isHarmless
      ready={fields.every(({ name, isOptional }) => isOptional ?? values[name]?.trim())}
      isFailureShown={fields.some(({ name }) => change.error?.fields[name])}
      onOpen={startAfresh}
      onConfirm={() => change.mutateAsync()}
    >
      <div ref={frame} className="-m-1 grid max-h-[55dvh] gap-4 overflow-y-auto p-1">
        {fields.map(({ name, label, hint, placeholder, type, isOptional, options }) => {
          const bound = {
            name,
            label,
            hint,
            value: values[name],
            error: change.error?.fields[name],
            onChange: ({ target }: { target: { value: string } }) => setEdits({ ...edits, [name]: target.value }),
          };
          return options ? (
            <SelectField key={name} {...bound} options={options} />
          ) : (
            <TextField
              key={name}
              {...bound}
              type={type}
              placeholder={placeholder}
              aside={isOptional && "Optional"}
              autoComplete="off"
            />
          );
        })}
      </div>
    </ConfirmDialog>
  );
}
