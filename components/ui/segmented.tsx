import type { ReactNode } from "react";

interface Props<Value extends string> {
  label: string;
  options: [value: Value, words: string][];
  value: Value;
  onChange: (value: Value) => void;
}

export function Segmented<Value extends string>({ label, options, value, onChange }: Props<Value>): ReactNode {
  return (
    <div
      role="group"
      aria-label={label}
      className="inline-flex flex-wrap gap-0.5 justify-self-start rounded-lg bg-sunken p-0.5"
    >
      {options.map(([option, words]) => (
        <button
          key={option}
          type="button"
          aria-pressed={option === value}
          onClick={() => onChange(option)}
          className="h-8 cursor-pointer rounded-md px-3 text-[13px] font-medium whitespace-nowrap text-muted hover:text-ink aria-pressed:bg-surface aria-pressed:text-ink aria-pressed:shadow-control"
        >
          {words}
        </button>
      ))}
    </div>
  );
}
