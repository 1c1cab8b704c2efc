"use client";

import { type ReactNode, useState } from "react";
import type { AppWire } from "@/lib/api/management/wire/app";
import { SelectField } from "../../ui/field";
import { Notice } from "../../ui/notice";
import { AccessDialog } from "../access/access-dialog";
import { useCalledApis } from "../access/called-apis";
import { LoadFailure } from "../paged-list";
import { NewSecret } from "../new-secret";
import { RotateSecret } from "../rotate-secret";
import type { GuideStep } from "./framework";
import { GuideSteps } from "./guide-steps";

interface Props {
  app: AppWire;
  issuer: string;
  /** Known only just after the app was created. */
  clientSecret?: string;
}

function shellQuoted(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

function machineSteps({ app, issuer }: Props, secret: string, identifier: string): GuideStep[] {
  const proof =
    app.token_endpoint_auth_method === "private_key_jwt"
      ? `-d client_id=${app.client_id} -d client_assertion="$ASSERTION" \\\n  -d client_assertion_type=urn:ietf:params:oauth:client-assertion-type:jwt-bearer`
      : `-u ${shellQuoted(`${app.client_id}:${secret}`)}`;
  const url = /^https?:/.test(identifier) ? identifier : "https://your-api.example";
  return [
    {
      title: "Get a token",
      body: "Without a scope, it has all that the app was given. Keep it until expires_in has passed, then ask again.",
      code: {
        Terminal: `curl ${issuer}/oauth/token \\
  ${proof} \\
  -d grant_type=client_credentials \\
  --data-urlencode ${shellQuoted(`resource=${identifier}`)}`,
      },
    },
    {
      title: "Call the API",
      body: "Send access_token from that reply. If the API refuses it, paste it into the token inspector.",
      code: {
        Request: `curl ${shellQuoted(identifier === `${issuer}/api/v1` ? `${url}/applications` : url)} -H "Authorization: Bearer $TOKEN"`,
      },
    },
  ];
}

export function MachineGuide(props: Props): ReactNode {
  const { app, clientSecret } = props;
  const [secret, setSecret] = useState(clientSecret);
  const [chosen, choose] = useState<string>();
  const { data = [], error, refetch } = useCalledApis(app.id);
  const entry =
    data.find(({ resource_id }) => resource_id === chosen) ??
    data.find(({ resource_status }) => resource_status === "approved") ??
    data[0];
  const exclude = data.map(({ resource_id }) => resource_id);
  const content = (
    <>
      {error && <LoadFailure error={error} retry={() => refetch()} />}
      {entry ? (
        <SelectField
          name="api"
          label="API to call"
          options={Object.fromEntries(data.map(({ resource_id, resource_name }) => [resource_id, resource_name]))}
          hint={
            entry.resource_status === "approved"
              ? `With ${entry.machine_scopes.join(" ") || "no scopes"}.`
              : "It gets no tokens until an admin approves it."
          }
          value={entry.resource_id}
          onChange={({ target }) => choose(target.value)}
        />
      ) : (
        <p className="text-muted">
          A machine gets tokens only for the APIs that it has been given: yours, or logi’s own management API.
        </p>
      )}
      <div>
        <AccessDialog
          trigger="Add an API"
          look={{ variant: entry ? "secondary" : "primary" }}
          caller={app}
          exclude={exclude}
        />
      </div>
    </>
  );
  return (
    <>
      {!secret && app.token_endpoint_auth_method !== "private_key_jwt" && (
        <Notice tone="accent" action={<RotateSecret appId={app.id} onRotated={setSecret} />}>
          The secret was shown once. Paste it in below, or rotate it and the guide fills in the new one.
        </Notice>
      )}
      {secret && !clientSecret && <NewSecret secret={secret} />}
      <GuideSteps
        first={{ title: "Give it an API", content }}
        steps={machineSteps(props, secret ?? "paste-your-secret-here", entry?.identifier ?? "https://your-api.example")}
      />
    </>
  );
}
