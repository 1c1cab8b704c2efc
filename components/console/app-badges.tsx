import type { ReactNode } from "react";
import type { AppWire } from "@/lib/management/wire/app";
import { Badge } from "../ui/badge";
import { StatusBadge } from "./status-badge";

export function AppBadges({ app }: { app: AppWire }): ReactNode {
  return (
    <span className="flex flex-wrap justify-end gap-1.5">
      {app.drifted_scopes.length > 0 && (
        <Badge tone="warn" dot>
          Scope drift
        </Badge>
      )}
      <StatusBadge status={app.status} />
    </span>
  );
}
