import { LayoutGrid, Plus } from "lucide-react";
import Link from "next/link";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { CLIENT_TYPES, formatDate } from "@/components/console/app-words";
import { StatusBadge } from "@/components/console/status-badge";
import { Avatar } from "@/components/ui/avatar";
import { buttonClass } from "@/components/ui/button";
import { type Column, DataTable } from "@/components/ui/data-table";
import { EmptyState } from "@/components/ui/empty-state";
import { Steps } from "@/components/ui/steps";
import type { Account } from "@/lib/accounts/users";
import { listApps, type ManagedApp } from "@/lib/apps/managed-apps";
import { CONSOLE_PATH } from "@/lib/signin/return-path";
import { reported } from "@/lib/web/page";

const NEW_APP_PATH = "/developer/applications/new";

const FIRST_STEPS: [string, string][] = [
  ["Register it", "Give its name and the URL that people return to."],
  ["Copy three values", "The issuer, the client ID and the secret."],
  ["Sign in", "Any OpenID Connect library takes it from there."],
];

function columnsFor(viewer: Account): Column<ManagedApp>[] {
  const name = ({ id, name, clientId, owner }: ManagedApp): ReactNode => (
    <div className="flex items-center gap-3">
      <Avatar of="app" name={name} />
      <div className="min-w-0">
        <Link
          href={`/developer/applications/${id}`}
          prefetch={false}
          className="block truncate font-medium after:absolute after:inset-0"
        >
          {name}
        </Link>
        <div className="truncate text-xs text-muted">
          <span className="font-mono">{clientId}</span>
          {owner && owner.id !== viewer.id && ` · ${owner.email}`}
        </div>
      </div>
    </div>
  );
  const quiet = (text: string): ReactNode => <span className="text-muted">{text}</span>;
  return [
    { heading: "App", cell: name },
    { heading: "Type", cell: (app) => quiet(CLIENT_TYPES[app.clientType].title), secondary: true },
    { heading: "Status", cell: (app) => <StatusBadge status={app.status} /> },
    { heading: "Created", cell: (app) => quiet(formatDate(app.createdAt)), secondary: true },
  ];
}

export function CreateAppLink(): ReactNode {
  return (
    <Link href={NEW_APP_PATH} prefetch={false} className={buttonClass()}>
      <Plus />
      Create app
    </Link>
  );
}

function PageLink({ page, children }: { page: number; children: string }): ReactNode {
  return (
    <Link href={`${CONSOLE_PATH}?page=${page}`} prefetch={false} className={buttonClass({ variant: "secondary" })}>
      {children}
    </Link>
  );
}

export async function AppList({ user, page }: { user: Account; page: number }): Promise<ReactNode> {
  const { apps, hasMore } = await reported(() => listApps(user, page));
  if (apps.length === 0 && page > 1) redirect(CONSOLE_PATH);
  if (apps.length === 0) {
    return (
      <EmptyState
        icon={LayoutGrid}
        title="No apps yet"
        body="An app is a site or a program that lets people sign in with their logi account."
        action={
          <Link href={NEW_APP_PATH} prefetch={false} className={buttonClass({ variant: "secondary" })}>
            Register your first app
          </Link>
        }
        footer={<Steps steps={FIRST_STEPS} />}
      />
    );
  }
  return (
    <>
      <DataTable caption="Apps" columns={columnsFor(user)} rows={apps} />
      {(page > 1 || hasMore) && (
        <nav aria-label="Pages" className="flex justify-end gap-2">
          {page > 1 && <PageLink page={page - 1}>Newer</PageLink>}
          {hasMore && <PageLink page={page + 1}>Older</PageLink>}
        </nav>
      )}
    </>
  );
}
