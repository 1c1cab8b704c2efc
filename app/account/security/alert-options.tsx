"use client";

import { type ReactNode, useState } from "react";
import { useAccount } from "@/components/account/use-account";
import { Choice } from "@/components/ui/choice";
import { Refusal } from "@/components/ui/refusal";
import type { MeWire } from "@/lib/api/management/wire/me";

const OPTIONS = [
  ["login_notification_enabled", "notify"],
  ["auto_lock_on_suspicious_login", "lock"],
] as const;

export function AlertOptions({ me }: { me: MeWire }): ReactNode {
  const { t, call } = useAccount();
  const [shown, setShown] = useState(me);
  const [error, setError] = useState<string>();

  function toggle(name: (typeof OPTIONS)[number][0], isOn: boolean): void {
    const show = (value: boolean): void => setShown((earlier) => ({ ...earlier, [name]: value }));
    show(isOn);
    setError(undefined);
    call("PATCH", "/me", { [name]: isOn }).catch((failure: Error) => {
      show(!isOn);
      setError(failure.message);
    });
  }

  return (
    <div className="grid gap-2.5">
      {OPTIONS.map(([name, words]) => (
        <Choice
          key={name}
          type="checkbox"
          title={t(`account.alerts.${words}`)}
          body={t(`account.alerts.${words}About`)}
          checked={shown[name]}
          onChange={({ target }) => toggle(name, target.checked)}
        />
      ))}
      {error && <Refusal>{error}</Refusal>}
    </div>
  );
}
