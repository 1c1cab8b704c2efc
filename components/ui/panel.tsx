import type { ReactNode } from "react";

export const PANEL = "rounded-xl border bg-surface shadow-control";

/** One subject of a page: what it is on the left, its content on the right. */
export function Panel({ title, about, children }: { title: string; about?: string; children: ReactNode }): ReactNode {
  return (
    <section className={`grid grid-cols-1 gap-x-10 gap-y-5 p-5 sm:p-6 lg:grid-cols-[13rem_minmax(0,1fr)] ${PANEL}`}>
      <header>
        <h2 className="text-[15px] font-semibold">{title}</h2>
        {about && <p className="mt-1 text-[13px] text-muted">{about}</p>}
      </header>
      <div className="grid grid-cols-1 content-start gap-5">{children}</div>
    </section>
  );
}
