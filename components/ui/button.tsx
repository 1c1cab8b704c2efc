import type { ComponentProps, ReactNode } from "react";

const VARIANTS = {
  primary: "bg-accent text-white shadow-control hover:bg-accent-hover",
  secondary: "border border-control bg-surface text-ink shadow-control hover:bg-sunken",
  quiet: "text-muted hover:bg-sunken hover:text-ink",
};

interface Look {
  variant?: keyof typeof VARIANTS;
  /** Full width and taller, as on the sign-in card. */
  wide?: boolean;
}

/** For a link that should look like a button. */
export function buttonClass({ variant = "primary", wide }: Look = {}): string {
  return [
    "inline-flex cursor-pointer items-center justify-center gap-2 rounded-lg px-3.5 font-medium whitespace-nowrap",
    "transition-colors disabled:cursor-default disabled:opacity-60 in-aria-busy:cursor-progress [&_svg]:size-4",
    wide ? "h-10 w-full" : "h-9",
    VARIANTS[variant],
  ].join(" ");
}

export function Button({ variant, wide, ...props }: Look & Omit<ComponentProps<"button">, "className">): ReactNode {
  return <button {...props} className={buttonClass({ variant, wide })} />;
}
