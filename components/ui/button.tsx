import type { ComponentProps, ReactNode } from "react";

const VARIANTS = {
  primary: "bg-accent text-on-accent shadow-control hover:bg-accent-hover",
  secondary: "border border-control bg-surface text-ink shadow-control hover:bg-sunken",
  danger: "bg-danger text-white shadow-control hover:brightness-90",
  quiet: "text-muted hover:bg-sunken hover:text-ink",
};

export interface Look {
  variant?: keyof typeof VARIANTS;
  /** Full width and taller, as on the sign-in card. */
  wide?: boolean;
  /** For a row of a table. */
  small?: boolean;
}

/** For a link that should look like a button. */
export function buttonClass({ variant = "primary", wide, small }: Look = {}): string {
  return [
    // Words that are wider than the screen go on a second line.
    "inline-flex h-fit max-w-full cursor-pointer items-center justify-center gap-2 rounded-lg py-1 text-center font-medium wrap-normal",
    "transition-colors disabled:cursor-default [&[disabled]]:opacity-60 aria-disabled:opacity-60 in-aria-busy:cursor-progress [&_svg]:size-4 [&_svg]:shrink-0",
    wide ? "min-h-10 w-full px-3" : small ? "min-h-8 shrink-0 px-2.5 text-[13px]" : "min-h-9 shrink-0 px-3.5",
    VARIANTS[variant],
  ].join(" ");
}

export function Button({
  variant,
  wide,
  small,
  ...props
}: Look & Omit<ComponentProps<"button">, "className">): ReactNode {
  return <button {...props} className={buttonClass({ variant, wide, small })} />;
}
