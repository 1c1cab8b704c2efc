import { type ReactNode, useState } from "react";
import type { WebhookStatusWire } from "@/lib/api/management/wire/delivery";
import { Badge } from "../../ui/badge";
import { ConfirmDialog } from "../../ui/confirm-dialog";
import { SelectField } from "../../ui/field";
import { Panel } from "../../ui/panel";
import { Time } from "../../ui/time";
import { api } from "../api";
import { OVERLAPS } from "../app-words";
import { useChange } from "../use-change";
import { SecretField } from "../../ui/secret-field";

const USUAL_OVERLAP = "86400";

const STATES = {
  current: ["good", "Current", "Expires"],
  expired: ["bad", "Expired", "Signs nothing; expired"],
  overlapping: ["accent", "Overlapping", "Signs until"],
  retired: ["neutral", "Retired", "Since"],
  compromised: ["bad", "Compromised", "Since"],
} as const;

export function SigningKeys({ path, keys }: { path: string } & Pick<WebhookStatusWire, "keys">): ReactNode {
  const [overlap, setOverlap] = useState(USUAL_OVERLAP);
  const [secret, setSecret] = useState<string>();
  const change = useChange(async ({ route, body }: { route: string; body?: object }) => {
    const { webhook_secret } = await api<{ webhook_secret?: string }>("POST", `${path}/${route}`, body);
    if (webhook_secret) setSecret(webhook_secret);
  });
  return (
    <Panel title="Signing secret" about="A secret is shown once. If you do not have this one, rotate it.">
      <ul className="grid gap-2">
        {keys.slice(0, 4).map(({ kid, state, expires_at, retires_at }) => (
          <li key={kid} className="flex min-h-8 flex-wrap items-center gap-x-3 gap-y-1 text-[13px]">
            <code className="font-mono">{kid}</code>
            <Badge tone={STATES[state][0]}>{STATES[state][1]}</Badge>
            <span className="mr-auto text-muted">
              {STATES[state][2]} <Time at={retires_at ?? expires_at} as={retires_at ? "minute" : "date"} />
            </span>
            {state !== "compromised" && state !== "retired" && (
              <ConfirmDialog
                trigger="It has leaked"
                look={{ small: true, variant: "quiet" }}
                title="Retire this key at once?"
                body="It signs nothing more, and the app gets webhook_key.compromised. If it is the current key, you get a new secret."
                confirm="Retire key"
                onConfirm={() => change.mutateAsync({ route: `webhook_keys/${kid}/retire` })}
              />
            )}
          </li>
        ))}
      </ul>
      {secret && <SecretField label="Webhook secret" value={secret} hint="Copy it now. It is not shown again." />}
      <div>
        <ConfirmDialog
          trigger="Rotate webhook secret"
          title="Rotate the webhook secret?"
          body="The new secret signs at once. During the overlap, webhook-signature and X-Logi-Signature-Previous also carry the old one’s signature."
          confirm="Rotate"
          onOpen={() => setOverlap(USUAL_OVERLAP)}
          onConfirm={() =>
            change.mutateAsync({ route: "rotate_webhook_secret", body: { overlap_seconds: Number(overlap) } })
          }
        >
          <SelectField
            name="overlap"
            label="The old secret stops signing"
            options={OVERLAPS}
            value={overlap}
            onChange={({ target }) => setOverlap(target.value)}
          />
        </ConfirmDialog>
      </div>
    </Panel>
  );
}
