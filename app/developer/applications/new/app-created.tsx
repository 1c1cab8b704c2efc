import { type ReactNode, useEffect } from "react";
import { PENDING_NOTE } from "@/components/console/app-words";
import { PageHeader } from "@/components/console/page-header";
import { ProviderPanel } from "@/components/console/provider-panel";
import { StatusBadge } from "@/components/console/status-badge";
import { Avatar } from "@/components/ui/avatar";
import { buttonClass } from "@/components/ui/button";
import { CopyField } from "@/components/ui/copy-field";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import type { CreatedApp } from "./submit-app";

export function AppCreated({ app, issuer }: { app: CreatedApp; issuer: string }): ReactNode {
  useEffect(() => {
    window.scrollTo(0, 0);
  }, []);
  return (
    <>
      <PageHeader
        title={app.name}
        about="Created. Put these values in your app’s settings."
        emblem={<Avatar of="app" name={app.name} size="lg" />}
        aside={<StatusBadge status={app.status} />}
      />
      {app.status === "pending" && <Notice tone="warn">{PENDING_NOTE}</Notice>}
      <Panel title="Credentials" about="How the app identifies itself to logi.">
        <CopyField label="Client ID" value={app.clientId} />
        {app.clientSecret && (
          <>
            <CopyField label="Client secret" value={app.clientSecret} />
            <Notice tone="warn">Copy the secret now. logi keeps only a hash of it and cannot show it again.</Notice>
          </>
        )}
      </Panel>
      <ProviderPanel issuer={issuer} />
      <div className="flex justify-end">
        {/* A full load that replaces this entry, so that Back does not bring the secret up again. */}
        <button onClick={() => location.replace(`/developer/applications/${app.id}`)} className={buttonClass()}>
          Done
        </button>
      </div>
    </>
  );
}
