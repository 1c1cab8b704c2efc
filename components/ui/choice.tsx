import type { ComponentProps, ReactNode } from "react";
import { FieldNote } from "./field";

type Props = { title: string; body: string; type: "radio" | "checkbox" } & Omit<ComponentProps<"input">, "className">;

/** A radio button or a checkbox as a card with a line of explanation. */
export function Choice({ title, body, ...input }: Props): ReactNode {
  return (
    <label className="flex cursor-pointer gap-3 rounded-lg border border-control p-3 transition-colors has-checked:border-accent-ink/60 has-checked:bg-accent-soft/50">
      <input {...input} className="mt-0.5 size-4 shrink-0" />
      <span>
        <span className="block font-medium">{title}</span>
        <span className="block text-[13px] text-muted">{body}</span>
      </span>
    </label>
  );
}

interface GroupProps {
  name: string;
  legend: string;
  hint?: string;
  error?: string;
  children: ReactNode;
}

export function ChoiceGroup({ legend, children, ...note }: GroupProps): ReactNode {
  return (
    <fieldset className="grid gap-2">
      <legend className="mb-1.5 font-medium">{legend}</legend>
      <div className="grid gap-2.5 sm:grid-cols-2">{children}</div>
      <FieldNote {...note} />
    </fieldset>
  );
}
