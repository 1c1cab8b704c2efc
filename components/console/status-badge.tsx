import type { ReactNode } from "react";
import type { AppStatus } from "@/lib/platform/db/client";
import { Badge } from "../ui/badge";
import type { Tone } from "../ui/tone";

const LOOKS: Record<AppStatus, [Tone, string]> = {
  approved: ["good", "Approved"],
  pending: ["warn", "Pending"],
  suspended: ["bad", "Suspended"],
};

export function StatusBadge({ status }: { status: AppStatus }): ReactNode {
  const [tone, label] = LOOKS[status];
  return (
    <Badge tone={tone} dot>
      {label}
    </Badge>
  );
}
