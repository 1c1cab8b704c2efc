import type { ReactNode } from "react";
import { showMe } from "@/lib/api/management/wire/me";
import { showMfa } from "@/lib/api/management/wire/security";
import { wordsFor } from "@/lib/platform/i18n/parts";
import { CONFIRMED_PATH } from "@/lib/signin/return-path";
import { currentUser } from "@/lib/web/console-page";
import { reported } from "@/lib/web/page";
import { stepUpWays } from "../account/step-up-ways";
import { ConsoleProvider } from "./console-provider";
import { Sidebar } from "./sidebar";
import { SkipLink } from "@/components/console/skip-link";

const MAIN_ID = "console:main";

// A layout guards nothing: each page checks access, and sends a stranger to sign in.
export async function ConsoleShell({ children }: { children: ReactNode }): Promise<ReactNode> {
  const user = await reported(currentUser);
  if (!user) return children;
  const [me, mfa] = await reported(() => Promise.all([showMe(user.id), showMfa(user.id)]));
  const ways = { ...stepUpWays(user, me, mfa, { return_to: CONFIRMED_PATH, lang: "en" }), opensTab: true };
  return (
    <ConsoleProvider userId={user.id} isAdmin={user.role === "admin"} ways={ways} words={wordsFor("console", "en")}>
      <SkipLink to={MAIN_ID} />
      <div className="min-h-dvh md:grid md:grid-cols-[15rem_minmax(0,1fr)]">
        <div className="border-b bg-surface md:border-r md:border-b-0">
          <Sidebar user={user} />
        </div>
        <main
          id={MAIN_ID}
          className="mx-auto grid w-full max-w-6xl grid-cols-1 content-start gap-5 px-4 py-7 sm:px-8 outline-hidden md:py-10"
        >
          {children}
        </main>
      </div>
    </ConsoleProvider>
  );
}
