import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { BACK_TO_APPS, CLIENT_TYPES, formatDate, PENDING_NOTE } from "@/components/console/app-words";
import { PageHeader } from "@/components/console/page-header";
import { ProviderPanel } from "@/components/console/provider-panel";
import { StatusBadge } from "@/components/console/status-badge";
import { Avatar } from "@/components/ui/avatar";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { CopyField } from "@/components/ui/copy-field";
import { Facts } from "@/components/ui/facts";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { PostForm } from "@/components/ui/post-form";
import { SHARED_DIRECTORY } from "@/lib/accounts/directories";
import { findManagedApp, type ManagedApp } from "@/lib/apps/managed-apps";
import { hasScope } from "@/lib/apps/scopes";
import { config } from "@/lib/platform/config/config";
import { consolePage } from "@/lib/web/console-page";
import type { PageContext } from "@/lib/web/page";

function appId({ segments }: PageContext): string {
  return segments.all("id")[0] ?? "";
}

function uriList(uris: string[]): ReactNode {
  if (uris.length === 0) return <span className="text-muted">None</span>;
  return uris.map((uri) => (
    <code key={uri} className="block font-mono text-[13px]/5 break-all">
      {uri}
    </code>
  ));
}

function settingsOf(app: ManagedApp): [string, ReactNode][] {
  const scopes = app.allowedScopes.map((scope) => (
    <Badge key={scope}>{hasScope(app.requiredScopes, scope) ? `${scope} (required)` : scope}</Badge>
  ));
  return [
    ["Redirect URIs", uriList(app.redirectUris)],
    ["After sign-out", uriList(app.postLogoutRedirectUris)],
    [
      "Scopes",
      <span key="scopes" className="flex flex-wrap gap-1.5">
        {scopes}
      </span>,
    ],
    ["PKCE", app.requirePkce ? "Required" : "Optional"],
    ["Users", app.directoryId === SHARED_DIRECTORY ? "Shared with other apps (single sign-on)" : "This app’s own"],
    ["Owner", app.owner?.email],
  ];
}

export default consolePage(
  { role: "developer", path: (context) => `/developer/applications/${appId(context)}` },
  async (context) => {
    const app = await findManagedApp(context.user, appId(context));
    if (!app) notFound();
    const approve = context.user.role === "admin" && (
      <PostForm action="/developer/applications/approve/submit" hidden={{ id: app.id }}>
        <Button variant="secondary">Approve</Button>
      </PostForm>
    );
    const secretNote = app.secretHash
      ? "The client secret was shown once, when the app was created."
      : "A public app has no client secret.";
    return (
      <>
        <PageHeader
          title={app.name}
          about={`${CLIENT_TYPES[app.clientType].title} · created ${formatDate(app.createdAt)}`}
          back={BACK_TO_APPS}
          emblem={<Avatar of="app" name={app.name} size="lg" />}
          aside={<StatusBadge status={app.status} />}
        />
        {app.status === "pending" && (
          <Notice tone="warn" action={approve}>
            {PENDING_NOTE}
          </Notice>
        )}
        <Panel title="Credentials" about="How the app identifies itself to logi.">
          <CopyField label="Client ID" value={app.clientId} hint={secretNote} />
        </Panel>
        <ProviderPanel issuer={config().urls.api} />
        <Panel title="Settings" about="What the app was registered with.">
          <Facts facts={settingsOf(app)} />
        </Panel>
      </>
    );
  },
);
