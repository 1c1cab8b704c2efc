import type { ReactNode } from "react";

export function LogoMark({ className }: { className: string }): ReactNode {
  return (
    <svg viewBox="0 0 32 32" aria-hidden className={`shrink-0 ${className}`}>
      <rect width="32" height="32" rx="9" fill="#4f46e5" />
      <circle cx="16" cy="13" r="4.5" fill="none" stroke="#fff" strokeWidth="3" />
      <path d="M16 17.5v7" stroke="#fff" strokeWidth="3" strokeLinecap="round" />
    </svg>
  );
}

export function Logo(): ReactNode {
  return (
    <span className="inline-flex items-center gap-2 text-[17px] font-semibold tracking-tight whitespace-nowrap text-ink">
      <LogoMark className="size-6" />
      logi
    </span>
  );
}
