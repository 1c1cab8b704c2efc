"use client";

import { type ReactNode, useState } from "react";
import { type Locale, languageName, LOCALES } from "@/lib/platform/i18n/locale";
import { HEADER_MENU, LanguageMenu } from "../signin/language-menu";
import { useAccount } from "./use-account";

/** The URL's language would outrank the stored one. */
function reloadWithoutLang(): void {
  const url = new URL(location.href);
  url.searchParams.delete("lang");
  location.assign(url);
}

/** The choice is stored, so mails follow it too. */
export function LanguageSwitch(): ReactNode {
  const { t, call, locale: current } = useAccount();
  const [state, setState] = useState<{ busy?: boolean; error?: string }>({});

  function choose(locale: Locale): void {
    if (state.busy) return;
    setState({ busy: true });
    call("PATCH", "/me", { locale }).then(
      () => {
        // Someone with unsaved changes is asked, and may stay.
        setState({});
        reloadWithoutLang();
      },
      (failure: Error) => setState({ error: failure.message }),
    );
  }

  return (
    <LanguageMenu t={t} className={HEADER_MENU}>
      {LOCALES.map((locale) => (
        <button
          key={locale}
          type="button"
          lang={locale}
          aria-current={locale === current}
          onClick={() => choose(locale)}
        >
          {languageName(locale)}
        </button>
      ))}
      {state.error && (
        <p role="alert" className="col-span-2 px-3 py-2 text-[13px] text-bad">
          {state.error}
        </p>
      )}
    </LanguageMenu>
  );
}
