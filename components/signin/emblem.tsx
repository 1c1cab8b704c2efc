import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { type Tone, TONES } from "../ui/tone";

export function Emblem({ icon: Icon, tone }: { icon: LucideIcon; tone: Tone }): ReactNode {
  return (
    <span className={`grid size-11 place-items-center rounded-full ${TONES[tone]}`}>
      <Icon className="size-5" />
    </span>
  );
}
