"use client";

import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { ClientPicker, type Party } from "@/components/console/access/client-picker";
import { api } from "@/components/console/api";
import type { CallError } from "@/components/signin/call";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { CodeBlock } from "@/components/ui/code-block";
import { LinesField, TextField } from "@/components/ui/field";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { Refusal } from "@/components/ui/refusal";
import { Time } from "@/components/ui/time";
import type { InspectionWire } from "@/lib/api/management/inspect-operation";

function Verdict({ resource: { name, refusals } }: { resource: NonNullable<InspectionWire["resource"]> }): ReactNode {
  if (refusals.length === 0) return <Notice tone="good">{name} would take it.</Notice>;
  return (
    <Notice tone="bad">
      {name} would refuse it. {refusals.join(" ")}
    </Notice>
  );
}

function Findings({ inspection }: { inspection: InspectionWire }): ReactNode {
  const { summary, live, reason, bound, header, claims, resource } = inspection;
  return (
    <Panel title="Result">
      <div>
        <div className="mb-2 flex flex-wrap gap-1.5">
          <Badge dot tone={live === null ? "neutral" : live ? "good" : "bad"}>
            {live === null ? "State not known" : live ? "Live" : "Not live"}
          </Badge>
          {bound && <Badge tone="accent">Needs a DPoP proof</Badge>}
        </div>
        <p className="text-[15px] font-medium">{summary}</p>
        {reason && <p className="mt-1 text-muted">{reason}</p>}
        {live && typeof claims?.exp === "number" && (
          <p className="mt-1 text-muted">
            It expires <Time at={new Date(claims.exp * 1000).toISOString()} />.
          </p>
        )}
      </div>
      {resource && <Verdict resource={resource} />}
      {claims && <CodeBlock title="Claims" code={JSON.stringify(claims, null, 2)} />}
      {header && <CodeBlock title="Header" code={JSON.stringify(header, null, 2)} />}
    </Panel>
  );
}

export function TokenInspector(): ReactNode {
  const [target, setTarget] = useState<Party>();
  const inspect = useMutation<InspectionWire, CallError, FormData>({
    gcTime: 0,
    mutationFn: (form) =>
      api("POST", "/tokens/inspect", {
        token: form.get("token"),
        resource: target?.id,
        scope: form.get("scope") ?? undefined,
      }),
  });
  const { data, error } = inspect;
  return (
    <>
      <form
        noValidate
        // Before the scripts have loaded, a GET would put the token in the URL.
        method="dialog"
        onSubmit={(event) => {
          event.preventDefault();
          inspect.mutate(new FormData(event.currentTarget));
        }}
      >
        <Panel title="Token" about="It is not stored, spent or logged.">
          <LinesField
            name="token"
            label="Paste a token"
            placeholder="eyJ…"
            rows={4}
            autoComplete="off"
            autoFocus
            error={error?.fields.token}
          />
          <div className="grid items-start gap-5 sm:grid-cols-2">
            <div className="grid gap-2">
              <ClientPicker
                label="Check it against an API"
                from={["resources"]}
                exclude={[]}
                value={target}
                onChange={setTarget}
              />
            </div>
            {target && (
              <TextField name="scope" label="Scopes that the route needs" aside="Optional" autoComplete="off" />
            )}
          </div>
          {error && !error.fields.token && <Refusal>{error.message}</Refusal>}
          <div>
            <Button disabled={inspect.isPending}>Inspect</Button>
          </div>
        </Panel>
      </form>
      <div aria-live="polite">{data && <Findings inspection={data} />}</div>
    </>
  );
}
