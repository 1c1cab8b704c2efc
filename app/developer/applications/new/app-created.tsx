import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useEffect, useState } from "react";
import { api } from "@/components/console/api";
import { isMachine, pendingNote } from "@/components/console/app-words";
import { MachineGuide } from "@/components/console/guides/machine-guide";
import { NewSecret } from "@/components/console/new-secret";
import { PageHeader } from "@/components/console/page-header";
import { GuideOrRecipe } from "@/components/console/recipes/guide-or-recipe";
import { SamlGuide } from "@/components/console/saml/saml-guide";
import { Avatar } from "@/components/ui/avatar";
import { Button } from "@/components/ui/button";
import { CopyField } from "@/components/ui/copy-field";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { SecretField } from "@/components/ui/secret-field";
import type { AppWire } from "@/lib/api/management/wire/app";
import { consolePath } from "@/lib/apps/client-ids";
import type { Created } from "./app-form";
import { leaveFor } from "@/components/ui/use-leave-warning";

export function AppCreated({
  created,
  issuer,
  embed,
  sessionSecret,
}: {
  created: Created;
  issuer: string;
  embed: string;
  sessionSecret: string;
}): ReactNode {
  const { id, client_secret: secret } = created.app;
  const [steadySecret] = useState(sessionSecret);
  // The guide can change the app's redirect URIs.
  const app =
    useQuery({ queryKey: ["app", id], queryFn: () => api<AppWire>("GET", `/applications/${id}`) }).data ?? created.app;
  useEffect(() => {
    window.scrollTo(0, 0);
  }, []);
  const header = (
    <>
      <PageHeader
        title={app.name}
        about={`Created. Follow the guide to your first ${isMachine(app) ? "token" : "sign-in"}.`}
        emblem={<Avatar of="app" name={app.name} size="lg" />}
        // A full load that replaces this entry, so that Back does not bring the secret up again.
        aside={<Button onClick={() => leaveFor(consolePath(id))}>Done</Button>}
      />
      {app.status === "pending" && <Notice tone="warn">{pendingNote(app)}</Notice>}
    </>
  );
  // Few SAML services have a use for either secret, and both can be had again.
  if (app.saml) {
    return (
      <>
        {header}
        <SamlGuide saml={app.saml} issuer={issuer} />
      </>
    );
  }
  return (
    <>
      {header}
      <Panel title="Credentials" about={`Any ${isMachine(app) ? "OAuth" : "OpenID Connect"} library needs just these.`}>
        <CopyField label="Issuer" value={issuer} />
        <CopyField label="Client ID" value={app.client_id} />
        {secret && <NewSecret secret={secret} />}
      </Panel>
      {!isMachine(app) && (
        <Panel title="Webhooks" about="Needed only if your app will receive events.">
          <SecretField
            label="Webhook secret"
            value={created.app.webhook_secret}
            hint="It is shown only now. You can get a new one under Webhooks."
          />
        </Panel>
      )}
      {isMachine(app) ? (
        <MachineGuide app={app} issuer={issuer} clientSecret={secret} />
      ) : (
        <GuideOrRecipe
          app={app}
          issuer={issuer}
          embed={embed}
          sessionSecret={steadySecret}
          clientSecret={secret}
          frameworkId={created.frameworkId}
          recipeId={created.recipeId}
        />
      )}
    </>
  );
}
