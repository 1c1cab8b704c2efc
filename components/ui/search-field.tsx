"use client";

import { Search } from "lucide-react";
import { type ReactNode, useEffect, useRef } from "react";
import { CONTROL } from "./field";

const PAUSE_MS = 250;

interface Props {
  label: string;
  /** What is being searched for. */
  value: string;
  onSearch: (text: string) => void;
}

/** Reports what is typed once the typing pauses, Enter is pressed or the field is left. */
export function SearchField({ label, value, onSearch }: Props): ReactNode {
  const field = useRef<HTMLInputElement>(null);
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  const report = (typed: string): void => {
    clearTimeout(timer.current);
    timer.current = undefined;
    onSearch(typed.trim());
  };
  useEffect(() => () => clearTimeout(timer.current), []);
  // The search can change from outside, but never under someone who is typing.
  useEffect(() => {
    if (field.current && field.current !== document.activeElement) field.current.value = value;
  }, [value]);
  return (
    <span className="relative grid min-w-48 flex-1 items-center">
      <input
        ref={field}
        type="search"
        defaultValue={value}
        autoCapitalize="none"
        autoCorrect="off"
        spellCheck={false}
        aria-label={label}
        placeholder={label}
        onChange={({ target }) => {
          clearTimeout(timer.current);
          timer.current = setTimeout(() => report(target.value), PAUSE_MS);
        }}
        onKeyDown={(event) => {
          if (event.key !== "Enter" || event.nativeEvent.isComposing) return;
          // It would send the form of a dialog that the search is in.
          event.preventDefault();
          report(event.currentTarget.value);
        }}
        onBlur={({ target }) => timer.current && report(target.value)}
        className={`h-9 ps-9 text-ellipsis ${CONTROL}`}
      />
      <Search className="pointer-events-none absolute start-3 size-4 text-muted" />
    </span>
  );
}
