"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import type { Locale } from "@/lib/platform/i18n/locale";
import { translator } from "@/lib/platform/i18n/translate";
import { type Call, caller, Refusal } from "../signin/call";
import { callWords } from "../signin/call-words";
import { useHydrated } from "../ui/use-hydrated";
import { StepUpDialog, type StepUpWays } from "./step-up-dialog";
import { AccountTools } from "./use-account";

export function AccountProvider({
  locale,
  ways,
  children,
}: {
  locale: Locale;
  ways: StepUpWays;
  children: ReactNode;
}): ReactNode {
  const [router, t, send] = [useRouter(), translator(locale), caller("/console/api", "", callWords(locale))];
  const [asking, setAsking] = useState<{ settle: (isConfirmed: boolean) => void }>();

  /** A change that needs step-up waits for it and is sent again, so nothing that was typed is lost. */
  const call: Call = (method, path, body) =>
    send<never>(method, path, body).catch(async (failure: Refusal) => {
      if (failure.code === "unauthenticated") location.reload();
      if (failure.code !== "step_up_required") throw failure;
      const isConfirmed = await new Promise<boolean>((settle) => setAsking({ settle }));
      setAsking(undefined);
      if (!isConfirmed) throw new Refusal(t("account.stepUp.cancelled"));
      return send<never>(method, path, body);
    });

  return (
    <AccountTools value={{ locale, t, call, refresh: () => router.refresh() }}>
      {/* Until the scripts run, a click would do nothing. */}
      <fieldset disabled={!useHydrated()} role="none" className="contents">
        {children}
      </fieldset>
      {asking && <StepUpDialog ways={ways} send={send} settle={asking.settle} />}
    </AccountTools>
  );
}
