import type { ReactNode } from "react";
import { consolePath } from "@/lib/apps/client-ids";
import { NavLink } from "./nav-link";

// Without the padding, a browser leaves a tab that gets the focus half hidden.
export const TAB_ROW = "flex scroll-px-24 overflow-x-auto shadow-[inset_0_-1px_var(--color-line)]";
export const TAB = [
  "shrink-0 border-b-2 border-transparent px-2.25 pt-1 pb-2.5 font-medium whitespace-nowrap text-muted -outline-offset-2",
  "hover:text-ink aria-[current]:border-accent-ink aria-[current]:text-ink",
].join(" ");

/** The sections of an app or an API, by their paths. */
export function Tabs({
  label,
  id,
  tabs,
}: {
  label: string;
  id: string;
  tabs: [section: string, title: string][];
}): ReactNode {
  return (
    <nav aria-label={label} className={TAB_ROW}>
      {tabs.map(([section, title]) => (
        <NavLink
          key={section}
          href={consolePath(id, section)}
          section={section ? consolePath(id, section) : undefined}
          className={TAB}
        >
          {title}
        </NavLink>
      ))}
    </nav>
  );
}
