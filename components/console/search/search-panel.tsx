import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Search } from "lucide-react";
import Link from "next/link";
import { type KeyboardEvent, type ReactNode, use, useEffect, useRef, useState } from "react";
import type { SearchWire } from "@/lib/api/management/overview-operations";
import { unique } from "@/lib/platform/text";
import { api, queryString } from "../api";
import { ViewerIsAdmin } from "../console-provider";
import { LoadFailure } from "../paged-list";
import { type Hit, hitsOf } from "./hits";

const PAUSE_MS = 200;
const LIST_ID = "search-hits";

const optionId = (index: number): string => `${LIST_ID}-${index}`;

function usePaused(text: string): string {
  const [paused, setPaused] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setPaused(text), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return paused;
}

function Hits({ hits, active, onChoose }: { hits: Hit[]; active: number; onChoose: () => void }): ReactNode {
  const option = ({ group, title, detail, href }: Hit, index: number): ReactNode => (
    <Link
      key={href}
      id={optionId(index)}
      role="option"
      aria-selected={index === active}
      tabIndex={-1}
      href={href}
      target={group === "Docs" ? "_blank" : undefined}
      prefetch={false}
      onClick={onChoose}
      className="block scroll-my-8 rounded-lg px-2.5 py-1.5 hover:bg-sunken aria-selected:bg-accent-soft"
    >
      <span className="block truncate font-medium">{title}</span>
      <span className="block truncate text-[13px] text-muted">{detail}</span>
    </Link>
  );
  return (
    <div id={LIST_ID} role="listbox" aria-label="Results" className="overflow-y-auto p-2">
      {unique(hits.map(({ group }) => group)).map((group) => (
        <div key={group} role="group" aria-label={group}>
          <span aria-hidden className="block px-2.5 pt-2 pb-1 text-xs font-medium text-muted">
            {group}
          </span>
          {hits.map((hit, index) => hit.group === group && option(hit, index))}
        </div>
      ))}
    </div>
  );
}

export function SearchPanel({ onChoose }: { onChoose: () => void }): ReactNode {
  const isAdmin = use(ViewerIsAdmin);
  const [typed, setTyped] = useState("");
  const [place, setPlace] = useState(0);
  const q = usePaused(typed.trim());
  const { data, error, isPlaceholderData, refetch } = useQuery({
    queryKey: ["/search", q],
    queryFn: () => api<SearchWire>("GET", `/search?${queryString({ q })}`),
    enabled: q !== "",
    placeholderData: keepPreviousData,
  });
  const hits = data && q && !error ? hitsOf(data, isAdmin) : [];
  const active = Math.min(place, hits.length - 1);
  const isAnswered = data !== undefined && !isPlaceholderData && q === typed.trim();

  // A click, so that a form with unsaved changes is asked about as for any link.
  const open = (): void => document.getElementById(optionId(active))?.click();
  const isEnterWaiting = useRef(false);
  useEffect(() => {
    if (!isAnswered || !isEnterWaiting.current) return;
    isEnterWaiting.current = false;
    open();
  });

  function steer(event: KeyboardEvent): void {
    if (event.nativeEvent.isComposing) return;
    isEnterWaiting.current = event.key === "Enter" && !isAnswered;
    if (hits.length === 0) return;
    if (event.key === "Enter" && isAnswered) open();
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    const next = (active + (event.key === "ArrowDown" ? 1 : -1) + hits.length) % hits.length;
    setPlace(next);
    document.getElementById(optionId(next))?.scrollIntoView({ block: "nearest" });
  }

  function status(): string {
    if (!typed.trim())
      return `Type a name, an email or an id. It finds ${isAdmin ? "anyone’s apps and APIs, and any user" : "your apps and APIs, and their users"}. A topic finds its page of the manual.`;
    return isAnswered ? "Nothing matches." : "Searching…";
  }

  return (
    <>
      <div className="flex shrink-0 items-center gap-2.5 border-b px-4">
        <Search className="size-4 shrink-0 text-muted" />
        <input
          role="combobox"
          aria-label="Search apps, APIs, people and docs"
          aria-expanded={hits.length > 0}
          aria-controls={hits.length > 0 ? LIST_ID : undefined}
          aria-activedescendant={hits.length > 0 ? optionId(active) : undefined}
          placeholder="Search apps, APIs, people and docs"
          maxLength={300}
          autoComplete="off"
          autoCapitalize="none"
          spellCheck={false}
          value={typed}
          onChange={({ target }) => {
            isEnterWaiting.current = false;
            setTyped(target.value);
            setPlace(0);
          }}
          onKeyDown={steer}
          className="h-12 min-w-0 flex-1 text-base outline-hidden placeholder:text-muted/80"
        />
      </div>
      {error && (
        <div className="p-3">
          <LoadFailure error={error} retry={() => refetch()} />
        </div>
      )}
      {hits.length > 0 && <Hits hits={hits} active={active} onChoose={onChoose} />}
      {hits.length === 0 && !error && (
        <p role="status" className="px-4 py-6 text-center text-muted">
          {status()}
        </p>
      )}
    </>
  );
}
