import { MonitorSmartphone } from "lucide-react";
import type { ReactNode } from "react";
import type { RemoteSignIn } from "@/lib/platform/db/client";
import { describeDevice } from "@/lib/platform/device";
import type { Hosted } from "@/lib/web/hosted-page";

interface Props {
  hosted: Hosted;
  remote: RemoteSignIn;
}

export function Asker({ hosted: { t }, remote }: Props): ReactNode {
  return (
    <section
      aria-label={t("remote.asker")}
      className="flex items-center gap-3 rounded-xl border bg-canvas/60 px-3.5 py-3 text-[13px]"
    >
      <MonitorSmartphone className="mx-1.5 size-5 shrink-0 text-muted" />
      <div className="grid flex-1">
        <span className="text-muted">{t("remote.asker")}</span>
        <span className="font-medium">
          <bdi dir="ltr">{[describeDevice(remote.userAgent), remote.ip].filter(Boolean).join(" · ")}</bdi>
        </span>
      </div>
    </section>
  );
}

/** What ties the approval to a screen that the person can see. */
export function ScreenCheck({ hosted: { t, problem }, remote }: Props): ReactNode {
  if (remote.userCode) {
    return (
      <p className="text-center text-[13px] text-muted">
        {t("remote.shows")}
        <span className="mt-1 block font-mono text-2xl font-semibold tracking-widest text-ink">{remote.userCode}</span>
      </p>
    );
  }
  return (
    <fieldset>
      <legend className="mb-2 font-medium">{t("remote.pick")}</legend>
      <div className="grid grid-cols-3 gap-2.5">
        {remote.choices.map((number) => (
          <label
            key={number}
            className="relative grid h-14 place-items-center rounded-xl border border-control text-xl font-semibold tabular-nums outline-offset-2 outline-accent-ink has-checked:border-accent has-checked:bg-accent has-checked:text-on-accent has-focus-visible:outline-2"
          >
            <input
              type="radio"
              name="number"
              required
              value={number}
              className="absolute inset-0 size-full cursor-pointer opacity-0"
            />
            {number}
          </label>
        ))}
      </div>
      {problem("number") && (
        <p role="alert" className="mt-2 text-[13px] text-bad">
          {problem("number")}
        </p>
      )}
    </fieldset>
  );
}
