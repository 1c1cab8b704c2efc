import { useSyncExternalStore } from "react";

const neverChanges = (): (() => void) => () => undefined;

/** False in the server's HTML, and so for good in a browser without JavaScript. */
export function useHydrated(): boolean {
  return useSyncExternalStore(
    neverChanges,
    () => true,
    () => false,
  );
}
