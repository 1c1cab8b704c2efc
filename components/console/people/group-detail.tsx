"use client";

import { UsersRound } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { Row, Rows } from "@/components/account/rows";
import { api } from "@/components/console/api";
import { nameSome } from "@/components/console/app-words";
import { PagedList } from "@/components/console/paged-list";
import { SectionHeading } from "@/components/console/section-heading";
import { useChange } from "@/components/console/use-change";
import { ConfirmDialog } from "@/components/ui/confirm-dialog";
import { type Column, DataTable } from "@/components/ui/data-table";
import { EmptyState } from "@/components/ui/empty-state";
import { Panel } from "@/components/ui/panel";
import { Time } from "@/components/ui/time";
import type { GroupDetailWire, GroupMemberWire } from "@/lib/api/management/group-operations";
import type { Directory } from "./directory";
import { FormDialog, namesIn } from "./form-dialog";
import { GROUP_DESCRIPTION, GROUP_NAME } from "./group-list";
import { Notice } from "@/components/ui/notice";

interface Props {
  directory: Directory;
  group: GroupDetailWire;
}

const QUIET = { small: true, variant: "quiet" } as const;

function RemoveMember({ path, group, member }: { path: string; group: string; member: GroupMemberWire }): ReactNode {
  const remove = useChange(() => api("DELETE", `${path}/members/${member.id}`));
  return (
    <ConfirmDialog
      trigger="Remove"
      look={QUIET}
      title={`Remove ${member.email ?? member.id} from ${group}?`}
      body="The apps and roles that it gives them end at once, and apps that were told their groups are asked to sign them out."
      confirm="Remove from group"
      onConfirm={() => remove.mutateAsync()}
    />
  );
}

function Members({ directory, group }: Props): ReactNode {
  const path = `${directory.api}/groups/${group.id}`;
  const person = ({ id, email, name }: GroupMemberWire): ReactNode => (
    <>
      <Link
        href={`${directory.appId ? directory.pages : "/admin/users"}/${id}`}
        prefetch={false}
        className="block truncate font-medium hover:underline"
      >
        {email ?? id}
      </Link>
      <span className="block truncate text-[13px] text-muted">{name}</span>
    </>
  );
  const columns: Column<GroupMemberWire>[] = [
    { heading: "Member", cell: person },
    {
      heading: "Source",
      cell: ({ provider }) => (provider ? `The provider ${provider}` : "Added here"),
      secondary: true,
    },
    { heading: "Added", cell: ({ added_at }) => <Time at={added_at} as="date" />, secondary: true },
    { heading: "Action", cell: (member) => <RemoveMember path={path} group={group.name} member={member} /> },
  ];

  return (
    <>
      <SectionHeading title="Members" about="To add someone who has no account yet, invite them with this group.">
        <FormDialog
          trigger="Add member"
          look={{ variant: "primary" }}
          title={`Add someone to ${group.name}`}
          body="They have its apps and roles at once."
          confirm="Add"
          fields={[{ name: "who", label: "Email or user id", type: "email" }]}
          send={({ who = "" }) => api("PUT", `${path}/members/${encodeURIComponent(who.trim())}`)}
        />
      </SectionHeading>
      <PagedList
        path={`${path}/members`}
        field="members"
        empty={<EmptyState icon={UsersRound} title="Nobody is in it yet" body="Add a member, or invite one." />}
      >
        {(rows: GroupMemberWire[]) => <DataTable caption="Members" columns={columns} rows={rows} />}
      </PagedList>
    </>
  );
}

function RolesDialog({ directory, group, held }: Props & { held?: GroupDetailWire["roles"][number] }): ReactNode {
  const appId = held?.app_id ?? directory.appId;
  const app = { name: "app", label: "App’s client ID or id" };
  const roles = {
    name: "roles",
    label: "Roles",
    hint: "With commas between them. Empty takes them all away.",
    initial: held?.roles.join(", "),
    isOptional: true,
  };
  return (
    <FormDialog
      trigger={held ? "Edit" : "Give roles"}
      look={held ? QUIET : undefined}
      title={held ? `Roles of ${group.name} in ${held.app_name}` : `Give roles to ${group.name}`}
      body="Every member holds them. An app’s roles are listed under its Access tab."
      confirm="Save"
      fields={appId ? [roles] : [app, roles]}
      send={(values) =>
        api(
          "PUT",
          `${directory.api}/groups/${group.id}/roles/${encodeURIComponent(appId ?? values.app?.trim() ?? "")}`,
          { roles: namesIn(values.roles) },
        )
      }
    />
  );
}

export function GroupDetail({ directory, group }: Props): ReactNode {
  const router = useRouter();
  const path = `${directory.api}/groups/${group.id}`;
  const { apps, providers } = group.needed_by;
  const roleApps = group.roles.map(({ app_name }) => app_name);

  return (
    <>
      <Members directory={directory} group={group} />
      <Panel title="Roles" about="Held by every member, beside their own.">
        <Rows empty="It holds no roles.">
          {group.roles.map((held) => (
            <Row key={held.app_id} title={held.app_name} facts={held.roles}>
              <RolesDialog directory={directory} group={group} held={held} />
            </Row>
          ))}
        </Rows>
        {(!directory.appId || group.roles.length === 0) && (
          <div>
            <RolesDialog directory={directory} group={group} />
          </div>
        )}
      </Panel>
      <Panel title="Group" about="A tool that has this name in its own configuration does not follow a new one.">
        <div className="flex flex-wrap gap-2">
          <FormDialog
            trigger="Rename"
            title={`Rename ${group.name}`}
            body="The apps that let it in follow the new name."
            confirm="Save"
            fields={[
              { ...GROUP_NAME, initial: group.name },
              { ...GROUP_DESCRIPTION, initial: group.description },
            ]}
            send={(_values, edited) => api("PATCH", path, edited)}
          />
          <ConfirmDialog
            trigger="Delete group"
            title={`Delete ${group.name}?`}
            body={`Its members keep their accounts${roleApps.length > 0 ? `, and lose its roles in ${nameSome(roleApps)}` : ""}. Open invitations stay, and no longer give it.`}
            confirm="Delete group"
            ready={apps.length + providers.length === 0}
            onConfirm={() => api("DELETE", path).then(() => router.replace(`${directory.pages}/groups`))}
          >
            {apps.length > 0 && (
              <Notice tone="bad">It lets people in to {nameSome(apps)}. Take it out under Access there first.</Notice>
            )}
            {providers.length > 0 && (
              <Notice tone="bad">
                It gets members from {nameSome(providers)}. Take it out of that provider’s groups first.
              </Notice>
            )}
          </ConfirmDialog>
        </div>
      </Panel>
    </>
  );
}
