"use client";

import { useMutation } from "@tanstack/react-query";
import { Play } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../ui/button";
import { Refusal } from "../ui/refusal";
import { api } from "./api";

export function TestSignInButton({ appId, hasOwnAccounts }: { appId: string; hasOwnAccounts: boolean }): ReactNode {
  const test = useMutation({
    mutationFn: () => api<{ url: string }>("POST", `/applications/${appId}/test_sign_in`),
    onSuccess: ({ url }) => location.assign(url),
  });
  return (
    <div className="grid justify-items-start gap-3">
      <Button variant="secondary" disabled={test.isPending} onClick={() => test.mutate()}>
        <Play />
        Test sign-in
      </Button>
      {hasOwnAccounts && (
        <p className="text-[13px] text-muted">
          This app has its own accounts, so the one that you use here does not work there. Choose Create account on its
          sign-in page, or use one of its users.
        </p>
      )}
      {test.error && <Refusal>{test.error.message}</Refusal>}
    </div>
  );
}
