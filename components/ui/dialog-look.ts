export const OVERLAY = "fixed inset-0 z-20 bg-[#0e0e12]/50";
export const DIALOG =
  "fixed inset-x-4 top-1/2 z-20 mx-auto grid max-h-[calc(100dvh-2rem)] max-w-md -translate-y-1/2 grid-cols-1 gap-5 overflow-y-auto rounded-2xl border bg-surface p-6 shadow-card";
