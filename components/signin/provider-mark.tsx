import { Globe } from "lucide-react";
import type { ReactNode } from "react";

const RING = { cx: 12, cy: 12, r: 8.6, fill: "none", strokeWidth: 3.8, pathLength: 360 };

function GoogleMark(): ReactNode {
  const arc = (stroke: string, from: number, to: number): ReactNode => (
    <circle {...RING} stroke={stroke} strokeDasharray={`${to - from} 360`} strokeDashoffset={-from} />
  );
  return (
    <svg viewBox="0 0 24 24" aria-hidden className="size-4">
      {arc("#4285f4", 0, 49)}
      {arc("#34a853", 48, 153)}
      {arc("#fbbc05", 152, 208)}
      {arc("#ea4335", 207, 314)}
      <path d="M12 10.2h10.3q.3 1.9 0 3.9H12z" fill="#4285f4" />
    </svg>
  );
}

function AppleMark(): ReactNode {
  return (
    <svg viewBox="0 0 24 24" aria-hidden className="size-4" fill="currentColor">
      <path d="M12.2 6.9C10.9 6.9 9.7 5.9 8 5.9 5 5.9 2.7 8.5 2.7 12.5 2.7 17.3 6 23 8.5 23 10 23 10.6 22.1 12.3 22.1 14 22.1 14.4 23 16 23 18.1 23 20.2 19.6 21.1 17.3 19.2 16.4 18.1 14.9 18.1 12.8 18.1 10.9 19.1 9.5 20.6 8.5 19.5 6.8 17.9 5.9 16.1 5.9 14.5 5.9 13.2 6.9 12.2 6.9ZM12 5.5C11.8 3.1 14 .7 16.5 .5 16.8 3 14.6 5.6 12 5.5Z" />
    </svg>
  );
}

export function ProviderMark({ id }: { id: string }): ReactNode {
  if (id === "apple") return <AppleMark />;
  return id === "google" ? <GoogleMark /> : <Globe className="size-4" />;
}
