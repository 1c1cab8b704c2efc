"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, useEffect, useState } from "react";
import type { Words } from "@/lib/platform/i18n/words";
import { type Call, CallError } from "../signin/call";
import { DrawnFor } from "../ui/drawn-for";
import { keepFocus } from "../ui/keep-focus";
import { useHydrated } from "../ui/use-hydrated";
import { useTranslator } from "../ui/use-translator";
import { SignedOutDialog } from "./signed-out-dialog";
import type { StepUpWays } from "./step-up-dialog";
import { UnseenCodesDialog } from "./unseen-codes-dialog";
import { AccountTools } from "./use-account";
import { useSessionCalls } from "./use-session-calls";

interface Props {
  userId: string;
  words: Words;
  ways: StepUpWays;
  /** An app's own, if the user is in one. */
  directory?: string;
  mergeUrl: string;
  children: ReactNode;
}

/** Give it the user's id as its key too: drawn again for someone else, it must keep no dialog and nothing typed. */
export function AccountProvider({ userId, words, ways, directory, mergeUrl, children }: Props): ReactNode {
  const router = useRouter();
  const t = useTranslator(words);
  const session = useSessionCalls({ userId, t, ways, directory });

  const [hasEnded, setEnded] = useState(false);
  useEffect(keepFocus, []);

  const call: Call = (method, path, body) =>
    session.call<never>(method, path, body).catch((failure: CallError) => {
      if (failure.code !== "unauthenticated") throw failure;
      setEnded(true);
      // The usual words advise a reload, which would drop what was typed.
      throw new CallError(t("calls.endedTitle"), { code: failure.code });
    });

  return (
    <AccountTools value={{ locale: t.locale, t, call, mergeUrl, refresh: () => router.refresh() }}>
      {/* Until the scripts run, a click would do nothing. */}
      <fieldset disabled={!useHydrated()} role="none" className="contents">
        <DrawnFor userId={userId}>{children}</DrawnFor>
      </fieldset>
      <UnseenCodesDialog userId={userId} />
      {session.dialog}
      {hasEnded && <SignedOutDialog signInUrl={location.href} onClose={() => setEnded(false)} />}
    </AccountTools>
  );
}
