import { useEffect } from "react";

const QUESTION = "Leave without saving your changes?";

/** Asks before a link, Back, Forward or a reload drops what has been typed. */
export function useLeaveWarning(isDirty: boolean, question: string = QUESTION): void {
  useUnloadWarning(isDirty);
  useEffect(() => {
    if (!isDirty) return;
    const listening = new AbortController();
    const { signal } = listening;
    const askAtLink = (event: Event): void => {
      const leaves = event.target instanceof Element && event.target.closest("a[href]:not([target], [href^='#'])");
      if (leaves && !confirm(question)) event.preventDefault();
    };
    // Between the console's pages, Back unloads nothing. Only the Navigation API can hold it up.
    const askAtBack = (event: NavigateEvent): void => {
      const leaves = event.navigationType === "traverse" && event.destination.sameDocument;
      if (leaves && event.cancelable && !confirm(question)) event.preventDefault();
    };

    document.addEventListener("click", askAtLink, { capture: true, signal });
    if ("navigation" in window) window.navigation.addEventListener("navigate", askAtBack, { signal });
    return () => listening.abort();
  }, [isDirty, question]);
}

/** The browser asks before the page is reloaded or closed. */
export function useUnloadWarning(isOn: boolean): void {
  useEffect(() => {
    if (!isOn) return;
    const ask = (event: Event): void => event.preventDefault();
    window.addEventListener("beforeunload", ask);
    return () => window.removeEventListener("beforeunload", ask);
  }, [isOn]);
}
