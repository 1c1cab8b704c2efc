"use client";

import { type ReactNode, useEffect, useState } from "react";
import { API_PENDING_NOTE } from "@/components/console/app-words";
import { ApiGuide } from "@/components/console/guides/api-guide";
import { isMcpServer } from "@/components/console/guides/mcp-guide";
import { NewSecret } from "@/components/console/new-secret";
import { PageHeader } from "@/components/console/page-header";
import { Avatar } from "@/components/ui/avatar";
import { Button } from "@/components/ui/button";
import { CopyField } from "@/components/ui/copy-field";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { consolePath } from "@/lib/apps/client-ids";
import { ApiForm, type CreatedApi } from "./api-form";
import { leaveFor } from "@/components/ui/use-leave-warning";

function ApiCreated({ resource, issuer }: { resource: CreatedApi; issuer: string }): ReactNode {
  const isMcp = isMcpServer(resource);
  useEffect(() => {
    window.scrollTo(0, 0);
  }, []);
  return (
    <>
      <PageHeader
        title={resource.name}
        about={
          isMcp
            ? "Created. Follow the guide, then connect an agent."
            : "Created. Follow the guide, then give it to an app."
        }
        emblem={<Avatar of="app" name={resource.name} size="lg" />}
        // A full load that replaces this entry, so that Back does not bring the secrets up again.
        aside={<Button onClick={() => leaveFor(consolePath(resource.id, isMcp ? "clients" : "apps"))}>Done</Button>}
      />
      {resource.status === "pending" && <Notice tone="warn">{API_PENDING_NOTE}</Notice>}
      <Panel
        title="Credentials"
        about="Checking a token needs none of these. Introspection, events and token exchange do."
      >
        <CopyField label="Client ID" value={resource.client_id ?? ""} />
        <CopyField label="Webhook secret" value={resource.webhook_secret} />
        <NewSecret secret={resource.client_secret} />
      </Panel>
      <ApiGuide resource={resource} issuer={issuer} />
    </>
  );
}

/** The secrets live in this state alone, so they are in no URL, history entry or stored page. */
export function NewApi({ issuer, startsAsMcp }: { issuer: string; startsAsMcp: boolean }): ReactNode {
  const [created, setCreated] = useState<CreatedApi>();
  return created ? (
    <ApiCreated resource={created} issuer={issuer} />
  ) : (
    <ApiForm startsAsMcp={startsAsMcp} onCreated={setCreated} />
  );
}
