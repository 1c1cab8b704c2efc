"use client";

import { CircleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";

export function ConsoleError({ error, retry }: { error: Error & { digest?: string }; retry: () => void }): ReactNode {
  return (
    <EmptyState
      icon={CircleAlert}
      title="This page could not be loaded"
      body={`Nothing was changed. ${error.digest ? `The server’s log has the cause under request ID ${error.digest}.` : ""}`}
      action={<Button onClick={() => retry()}>Try again</Button>}
    />
  );
}
