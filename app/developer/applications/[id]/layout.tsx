import type { ReactNode } from "react";
import { ActionButton } from "@/components/console/action-button";
import { AppBadges } from "@/components/console/app-badges";
import { appUrl, BACK_TO_APPS, CLIENT_TYPES, PENDING_NOTE } from "@/components/console/app-words";
import { NavLink } from "@/components/console/nav-link";
import { PageHeader } from "@/components/console/page-header";
import { Avatar } from "@/components/ui/avatar";
import { Notice } from "@/components/ui/notice";
import { placesOf, remoteOrigins } from "@/lib/apps/redirect-uris";
import { currentApp, currentUser } from "@/lib/web/console-page";
import { reported } from "@/lib/web/page";

const TABS = {
  "": "Overview",
  quickstart: "Quickstart",
  settings: "Settings",
  users: "Users",
  access: "Access",
  scopes: "Scopes",
  branding: "Branding",
  webhooks: "Webhooks",
  merges: "Merges",
  logs: "Logs",
};
const TAB = [
  "border-b-2 border-transparent px-3 pt-1 pb-2.5 font-medium whitespace-nowrap text-muted -outline-offset-2",
  "hover:text-ink aria-[current]:border-accent-ink aria-[current]:text-ink",
].join(" ");

export default async function AppLayout({
  params,
  children,
}: {
  params: Promise<{ id: string }>;
  children: ReactNode;
}): Promise<ReactNode> {
  const { id } = await params;
  const app = await reported(() => currentApp(id));
  if (!app) return children;
  const approve = (await currentUser())?.role === "admin" && (
    <ActionButton
      variant="secondary"
      small
      path={`/admin/applications/${app.id}/approve`}
      body={{ origins: remoteOrigins(placesOf(app)) }}
    >
      Approve
    </ActionButton>
  );
  return (
    <>
      <PageHeader
        title={app.name}
        about={`${CLIENT_TYPES[app.client_type].title} · ${app.directory} accounts`}
        back={BACK_TO_APPS}
        emblem={<Avatar of="app" name={app.name} imageUrl={app.logo_url} size="lg" />}
        aside={<AppBadges app={app} />}
      />
      <nav aria-label="App" className="flex overflow-x-auto shadow-[inset_0_-1px_var(--color-line)]">
        {Object.entries(TABS).map(([section, title]) => (
          <NavLink
            key={section}
            href={appUrl(app.id, section)}
            section={section ? appUrl(app.id, section) : undefined}
            className={TAB}
          >
            {title}
          </NavLink>
        ))}
      </nav>
      {app.status === "pending" && (
        <Notice tone="warn" action={approve}>
          {PENDING_NOTE}
        </Notice>
      )}
      {app.status === "suspended" && (
        <Notice tone="bad" action={approve}>
          An admin has suspended this app. Nobody can sign in, and its tokens are refused.
        </Notice>
      )}
      {children}
    </>
  );
}
