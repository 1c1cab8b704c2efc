"use client";

import { useEffect } from "react";

const CONFIRMATION_MS = 1500;
/** A heading is the current one once it is this near the top. */
const READING_LINE = 120;

function focusSearch(event: KeyboardEvent): void {
  if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  const field = document.querySelector<HTMLInputElement>(".docs-search input");
  field?.focus();
  field?.select();
}

async function copyCode({ target }: MouseEvent): Promise<void> {
  const button = target instanceof Element ? target.closest("[data-copy]") : null;
  const code = button?.closest(".code")?.querySelector("code");
  if (!button || !code) return;
  try {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = "Copied";
  } catch {
    // Plain http has no clipboard, so the code is left selected for the keyboard.
    getSelection()?.selectAllChildren(code);
    button.textContent = "Selected";
  }
  setTimeout(() => (button.textContent = "Copy"), CONFIRMATION_MS);
}

function markCurrentHeading(): void {
  const headings = [...document.querySelectorAll("article :is(h2, h3)")];
  const current = headings.findLast((heading) => heading.getBoundingClientRect().top < READING_LINE);
  for (const link of document.querySelectorAll("nav.docs-outline a")) {
    link.ariaCurrent = current && link.getAttribute("href") === `#${current.id}` ? "location" : null;
  }
}

/** scrollIntoView() would also move the place from which Tab starts. */
function revealCurrentPage(): void {
  const sidebar = document.querySelector(".docs-sidebar");
  const link = sidebar?.querySelector<HTMLElement>("[aria-current]");
  if (!sidebar || !link || link.offsetTop + link.offsetHeight <= sidebar.clientHeight) return;
  sidebar.scrollTop = link.offsetTop - sidebar.clientHeight / 2;
}

/** On a narrow screen the contents cover the page, and would hide whatever has the focus there. */
function closeContents({ target }: FocusEvent): void {
  const open = document.querySelector<HTMLElement>(".docs-sidebar:popover-open");
  if (target instanceof Element && !target.closest(".docs-sidebar, .docs-menu")) open?.hidePopover();
}

/** All that scripts add. The manual can be read and searched without them. */
export function Enhancements(): null {
  useEffect(() => {
    const listening = new AbortController();
    const { signal } = listening;
    addEventListener("keydown", focusSearch, { signal });
    addEventListener("click", (event) => void copyCode(event), { signal });
    addEventListener("focusin", closeContents, { signal });
    addEventListener("scroll", markCurrentHeading, { signal, passive: true });
    document.querySelector(".docs-sidebar")?.addEventListener("toggle", revealCurrentPage, { signal });
    markCurrentHeading();
    revealCurrentPage();
    // The styles show the copy buttons and the search's key only once they work.
    document.querySelector(".docs")?.setAttribute("data-enhanced", "");
    return () => listening.abort();
  }, []);
  return null;
}
