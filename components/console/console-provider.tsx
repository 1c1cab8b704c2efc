"use client";

import { QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { createContext, type ReactNode, useState } from "react";
import { useHydrated } from "../ui/use-hydrated";

export const ViewerIsAdmin = createContext(false);

export function ConsoleProvider({ isAdmin, children }: { isAdmin: boolean; children: ReactNode }): ReactNode {
  const [queries] = useState(() => new QueryClient({ defaultOptions: { queries: { retry: false } } }));
  return (
    <QueryClientProvider client={queries}>
      <ViewerIsAdmin value={isAdmin}>
        {/* Until the scripts run, a click would do nothing and typing would be lost. */}
        <fieldset disabled={!useHydrated()} role="none" className="contents">
          {children}
        </fieldset>
      </ViewerIsAdmin>
    </QueryClientProvider>
  );
}
