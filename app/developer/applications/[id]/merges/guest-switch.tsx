"use client";

import { type ReactNode, useState } from "react";
import { useAccount } from "@/components/account/use-account";
import { Choice } from "@/components/ui/choice";
import { Notice } from "@/components/ui/notice";
import { Refusal } from "@/components/ui/refusal";
import type { AppWire } from "@/lib/api/management/wire/app";

export function GuestSwitch({ app }: { app: AppWire }): ReactNode {
  const { call, refresh } = useAccount();
  const [{ isOn, error }, setState] = useState<{ isOn: boolean; error?: string }>({ isOn: app.allow_anonymous_grants });

  function toggle(allow_anonymous_grants: boolean): void {
    setState({ isOn: allow_anonymous_grants });
    call("PUT", `/applications/${app.id}/guests`, { allow_anonymous_grants }).then(refresh, (failure: Error) =>
      setState({ isOn: !allow_anonymous_grants, error: failure.message }),
    );
  }

  return (
    <>
      <Choice
        type="checkbox"
        title="Allow anonymous user sign-in"
        body="Anyone gets a sub with one click and no proof. Check anonymous in userinfo before anything that costs money."
        checked={isOn}
        onChange={({ target }) => toggle(target.checked)}
      />
      {isOn && app.mfa_policy === "required" && (
        <Notice tone="warn">This app requires a second factor, which no guest has.</Notice>
      )}
      {error && <Refusal>{error}</Refusal>}
    </>
  );
}
