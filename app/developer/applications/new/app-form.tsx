import Link from "next/link";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { BACK_TO_APPS, CLIENT_TYPES } from "@/components/console/app-words";
import { PageHeader } from "@/components/console/page-header";
import { Button, buttonClass } from "@/components/ui/button";
import { Choice, ChoiceGroup } from "@/components/ui/choice";
import { LinesField, TextField } from "@/components/ui/field";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { useHydrated } from "@/components/ui/use-hydrated";
import { type CreatedApp, type Refusal, submitApp } from "./submit-app";

const SCOPES = [
  { value: "profile", body: "Name, nickname and picture", defaultChecked: true },
  { value: "email", body: "Address, and whether verified", defaultChecked: true },
  { value: "phone", body: "Phone number" },
  { value: "address", body: "Postal address" },
];

export function AppForm({ onCreated }: { onCreated: (app: CreatedApp) => void }): ReactNode {
  const form = useRef<HTMLFormElement>(null);
  const [busy, setBusy] = useState(false);
  const [refusal, setRefusal] = useState<Refusal>({ fields: {} });
  const { fields, message } = refusal;
  const ready = useHydrated() && !busy;
  useEffect(() => form.current?.querySelector<HTMLElement>("[aria-invalid]")?.focus(), [refusal]);

  async function submit(values: FormData): Promise<void> {
    setBusy(true);
    const outcome = await submitApp(values);
    setBusy(false);
    if ("fields" in outcome) setRefusal(outcome);
    else onCreated(outcome);
  }

  return (
    <form
      ref={form}
      noValidate
      aria-busy={busy}
      className="contents"
      onSubmit={(event) => {
        event.preventDefault();
        void submit(new FormData(event.currentTarget));
      }}
    >
      <PageHeader
        title="Create an app"
        about="You get its client ID and secret on the next screen."
        back={BACK_TO_APPS}
      />
      <Panel title="Basics" about="People see the name when they sign in.">
        <TextField
          name="name"
          label="Name"
          placeholder="Acme Notes"
          autoComplete="off"
          autoFocus
          required
          error={fields.name}
        />
        <ChoiceGroup name="client_type" legend="Type">
          {Object.entries(CLIENT_TYPES).map(([value, words], index) => (
            <Choice key={value} type="radio" name="client_type" value={value} defaultChecked={index === 0} {...words} />
          ))}
        </ChoiceGroup>
      </Panel>
      <Panel
        title="Redirects"
        about="logi sends people only to URIs that match these exactly. On localhost, any port matches."
      >
        <LinesField
          name="redirect_uris"
          label="Redirect URIs"
          placeholder="http://localhost:4000/callback"
          hint="One per line: https, http on localhost, or a native app’s own scheme."
          required
          error={fields.redirect_uris}
        />
        <LinesField
          name="post_logout_redirect_uris"
          label="After sign-out"
          aside="Optional"
          placeholder="http://localhost:4000/"
          hint="Where people may be sent once they have signed out."
          error={fields.post_logout_redirect_uris}
        />
      </Panel>
      <Panel title="Access" about="What the app may ask for. Each person decides what it gets.">
        <ChoiceGroup name="allowed_scopes" legend="Scopes" hint="openid and offline_access are always allowed.">
          {SCOPES.map((scope) => (
            <Choice key={scope.value} type="checkbox" name="allowed_scopes" title={scope.value} {...scope} />
          ))}
        </ChoiceGroup>
      </Panel>
      {message && <Notice tone="bad">{message}</Notice>}
      <div className="flex justify-end gap-2">
        <Link href={BACK_TO_APPS.href} prefetch={false} className={buttonClass({ variant: "quiet" })}>
          Cancel
        </Link>
        <Button disabled={!ready}>Create app</Button>
      </div>
    </form>
  );
}
