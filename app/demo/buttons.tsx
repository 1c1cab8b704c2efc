"use client";

import { SessionProvider, signIn, signOut } from "next-auth/react";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { useHydrated } from "@/components/ui/use-hydrated";

/** Tells next-auth's browser side where its routes are. */
export function DemoAuth({ basePath, children }: { basePath: string; children: ReactNode }): ReactNode {
  return (
    <SessionProvider basePath={basePath} session={null} refetchOnWindowFocus={false}>
      {children}
    </SessionProvider>
  );
}

export function SignInButton(): ReactNode {
  return (
    <Button disabled={!useHydrated()} onClick={() => void signIn("logi")}>
      Sign in with logi
    </Button>
  );
}

export function SignOutButton({ then, children }: { then: string; children: string }): ReactNode {
  return (
    <Button
      variant="secondary"
      disabled={!useHydrated()}
      onClick={() => void signOut({ redirect: false }).then(() => location.assign(then))}
    >
      {children}
    </Button>
  );
}
