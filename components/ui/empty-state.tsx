import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { PANEL } from "./panel";

interface Props {
  icon: LucideIcon;
  title: string;
  body: string;
  action?: ReactNode;
  footer?: ReactNode;
}

export function EmptyState({ icon: Icon, title, body, action, footer }: Props): ReactNode {
  return (
    <section className={`overflow-hidden ${PANEL}`}>
      <div className="grid justify-items-center px-6 py-14 text-center">
        <span className="grid size-12 place-items-center rounded-xl bg-accent-soft text-accent-ink">
          <Icon className="size-5.5" />
        </span>
        <h2 className="mt-5 text-base font-semibold">{title}</h2>
        <p className="mt-1.5 max-w-sm text-muted">{body}</p>
        {action && <div className="mt-6">{action}</div>}
      </div>
      {footer && <div className="border-t bg-canvas/60">{footer}</div>}
    </section>
  );
}
