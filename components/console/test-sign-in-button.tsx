"use client";

import { useMutation } from "@tanstack/react-query";
import { Play } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { api } from "./api";

export function TestSignInButton({ appId }: { appId: string }): ReactNode {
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
      {test.error && <Notice tone="bad">{test.error.message}</Notice>}
    </div>
  );
}
