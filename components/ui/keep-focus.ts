// A browser drops the focus when its control is disabled or removed, as a button is while it saves and a row's is once the row
// has gone. Someone at a keyboard would then see no focus, and a screen reader would say nothing.

const DIALOGS = "[role=dialog], [role=alertdialog], [role=menu]";

interface Place {
  control: HTMLElement;
  /** The sections that it was in, nearest first. */
  around: Element[];
  path: string;
  wasDisabled?: boolean;
}

let place: Place | undefined;

function sectionsAround(element: Element): Element[] {
  const section = element.parentElement?.closest("section, main");
  return section ? [section, ...sectionsAround(section)] : [];
}

/** A dialog keeps its own focus. The place stays that of the button which opened it. */
function notePlace({ target }: FocusEvent): void {
  if (!(target instanceof HTMLElement) || target.closest(DIALOGS)) return;
  place = { control: target, around: sectionsAround(target), path: location.pathname };
}

/** For a tab, the same link on the new page. For anything else, the heading of the nearest section that is still there. */
function standIn({ control, around }: Place): HTMLElement | undefined {
  const href = control.closest("nav") && control.getAttribute("href");
  const twin = href && document.querySelector<HTMLElement>(`nav a[href="${CSS.escape(href)}"]`);
  if (twin) return twin;
  const section = around.find(({ isConnected }) => isConnected) ?? document.querySelector("main");
  const heading = section?.querySelector<HTMLElement>("h1, h2, h3");
  heading?.setAttribute("tabindex", "-1");
  return heading ?? undefined;
}

/** The page moves only for someone at a keyboard. On another page, the router says where to scroll. */
function focusStandIn(lost: Place): void {
  const element = standIn(lost);
  element?.focus({ preventScroll: true });
  if (lost.path === location.pathname && element?.matches(":focus-visible"))
    element.scrollIntoView({ block: "nearest" });
}

function restore(): void {
  if (!place) return;
  const { control } = place;
  if (control.isConnected && control.matches(":disabled")) place.wasDisabled = true;
  if (document.activeElement !== document.body || document.querySelector(DIALOGS)) return;
  if (!control.isConnected) focusStandIn(place);
  else if (place.wasDisabled) control.focus({ preventScroll: true });
}

function forgetPlace(): void {
  place = undefined;
}

let observer: MutationObserver | undefined;

/** Goes on for the life of the page, since whatever has called it may be drawn anew too. */
export function keepFocus(): void {
  if (observer) return;
  observer = new MutationObserver(restore);
  observer.observe(document.body, { subtree: true, childList: true, attributeFilter: ["disabled"] });
  document.addEventListener("focusin", notePlace);
  // A click beside every control gives up the focus on purpose.
  document.addEventListener("pointerdown", forgetPlace);
}
