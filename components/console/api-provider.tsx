"use client";

import { QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { type ReactNode, useEffect, useLayoutEffect, useState } from "react";
import type { Words } from "@/lib/platform/i18n/words";
import { SignedOutDialog } from "../account/signed-out-dialog";
import { AccountTools } from "../account/use-account";
import { type SessionOptions, useSessionCalls } from "../account/use-session-calls";
import type { Call } from "../signin/call";
import { DrawnFor } from "../ui/drawn-for";
import { keepFocus } from "../ui/keep-focus";
import { useHydrated } from "../ui/use-hydrated";
import { useTranslator } from "../ui/use-translator";
import { connectApi, isSignedOut } from "./api";

function newQueryClient(): QueryClient {
  return new QueryClient({
    defaultOptions: {
      queries: { retry: false },
      // By default a change that is made offline waits, and runs whenever the network returns.
      mutations: { networkMode: "always" },
    },
  });
}

interface Props extends Omit<SessionOptions, "t"> {
  words: Words;
  /** Opened in another tab once the session has ended. Without it, the refusal is all that is shown. */
  signInUrl?: string;
  /** The page is not for developers, so a refusal has the words that are meant for people, if there are any. */
  isForPeople?: boolean;
  children: ReactNode;
}

/**
 * Connects `api()` and the lists inside to the server. Give it the user's id as its key too: drawn again for someone
 * else, it must keep no dialog, draft or list.
 */
export function ApiProvider({ words, signInUrl, isForPeople, children, ...options }: Props): ReactNode {
  const { userId } = options;
  const t = useTranslator(words);
  const router = useRouter();
  const [queries] = useState(newQueryClient);
  const { send, call, dialog } = useSessionCalls({ ...options, t });
  const [hasEnded, setEnded] = useState(false);
  useEffect(keepFocus, []);
  // A layout effect, because the screens inside begin to read in their own effects.
  useLayoutEffect(() => {
    const change: Call = (method, path, body) =>
      call<never>(method, path, body).catch((failure: unknown) => {
        if (isSignedOut(failure)) setEnded(true);
        throw failure;
      });
    return connectApi({ read: send, change, isForPeople, t });
  }, [send, call, isForPeople, t]);
  return (
    <QueryClientProvider client={queries}>
      <AccountTools value={{ locale: t.locale, t, call, refresh: () => router.refresh() }}>
        {/* Until the scripts run, a click would do nothing and typing would be lost. */}
        <fieldset disabled={!useHydrated()} role="none" className="contents">
          <DrawnFor userId={userId}>{children}</DrawnFor>
        </fieldset>
        {dialog}
        {hasEnded && signInUrl && <SignedOutDialog signInUrl={signInUrl} onClose={() => setEnded(false)} />}
      </AccountTools>
    </QueryClientProvider>
  );
}
