import { useEffect } from "react";

const QUESTION = "Leave without saving your changes?";

/** Long enough for the browser to begin unloading. */
const EXCUSED_MS = 1000;

let isExcused = false;

/** The person has chosen to leave, so the browser need not ask as well. */
function excuseLeaving(): void {
  isExcused = true;
  setTimeout(() => (isExcused = false), EXCUSED_MS);
}

/** For a button such as Done. Back does not return to the page that it leaves. */
export function leaveFor(url: string): void {
  excuseLeaving();
  location.replace(url);
}

/** Asks before a link, Back, Forward or a reload drops what has been typed. */
export function useLeaveWarning(isDirty: boolean, question: string = QUESTION): void {
  useUnloadWarning(isDirty);
  useEffect(() => {
    if (!isDirty) return;
    const listening = new AbortController();
    const { signal } = listening;
    const askAtLink = (event: Event): void => {
      const leaves = event.target instanceof Element && event.target.closest("a[href]:not([target], [href^='#'])");
      if (!leaves) return;
      if (confirm(question)) excuseLeaving();
      else event.preventDefault();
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
    const ask = (event: Event): void => {
      if (!isExcused) event.preventDefault();
    };
    window.addEventListener("beforeunload", ask);
    return () => window.removeEventListener("beforeunload", ask);
  }, [isOn]);
}
