"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { ActionButton } from "@/components/console/action-button";
import { api } from "@/components/console/api";
import { rebased } from "@/components/console/list-edits";
import { useChange } from "@/components/console/use-change";
import { Button } from "@/components/ui/button";
import { Choice, ChoiceGroup } from "@/components/ui/choice";
import { ConfirmDialog } from "@/components/ui/confirm-dialog";
import { useLeaveWarning } from "@/components/ui/use-leave-warning";
import type { MemberWire, RoleWire } from "@/lib/api/management/wire/member";
import { consolePath } from "@/lib/apps/client-ids";
import { titleOf } from "../member-badges";

export function MemberRoles({ path, held, roles }: { path: string; held: string[]; roles: RoleWire[] }): ReactNode {
  const [chosen, setChosen] = useState(held);
  const save = useChange(async () => {
    const stored = await api<MemberWire>("GET", path);
    return api("PUT", `${path}/roles`, { roles: rebased(chosen, held, stored.roles) });
  });
  const isDirty = chosen.toSorted().join() !== held.toSorted().join();
  useLeaveWarning(isDirty && !save.isSuccess);
  return (
    <form
      className="contents"
      onSubmit={(event) => {
        event.preventDefault();
        save.mutate();
      }}
    >
      <ChoiceGroup name="roles" legend="Has these roles" error={save.error?.message}>
        {roles.map(({ id, name, description, permissions }) => (
          <Choice
            key={id}
            type="checkbox"
            title={name}
            body={description ?? (permissions.join(", ") || "No permissions")}
            checked={chosen.includes(name)}
            onChange={({ target }) =>
              setChosen(target.checked ? [...chosen, name] : chosen.filter((each) => each !== name))
            }
          />
        ))}
      </ChoiceGroup>
      <div>
        <Button disabled={save.isPending || !isDirty}>Save roles</Button>
      </div>
    </form>
  );
}

export function MemberAccess({
  appId,
  member,
  isOwn,
  isSaml,
}: {
  appId: string;
  member: MemberWire;
  isOwn: boolean;
  isSaml: boolean;
}): ReactNode {
  const path = `/applications/${appId}/users/${member.id}`;
  const who = titleOf(member);
  const router = useRouter();
  const disable = useChange(() => api("POST", `${path}/disable`));
  if (member.disabled_by.some((by) => by !== "app")) {
    return (
      <p className="text-muted">An admin of this server has disabled this account. Only an admin can enable it.</p>
    );
  }
  return (
    <div className="flex flex-wrap gap-2">
      {member.state === "pending" && <ActionButton path={`${path}/approve`}>Approve</ActionButton>}
      {member.state === "disabled" ? (
        <ActionButton variant="secondary" path={`${path}/enable`}>
          Enable
        </ActionButton>
      ) : (
        <ConfirmDialog
          trigger="Disable"
          title={`Disable ${who}?`}
          body={
            isSaml
              ? "They cannot sign in to it until you enable them. A session that the service already has goes on."
              : "Their tokens for this app end at once, and they cannot sign in to it until you enable them."
          }
          confirm="Disable user"
          onConfirm={() => disable.mutateAsync()}
        />
      )}
      {isOwn && (
        <ConfirmDialog
          trigger="Delete"
          title={`Delete ${who}?`}
          body="The account is erased at once, and cannot be restored."
          confirm="Delete user"
          onConfirm={() => api("DELETE", path).then(() => router.push(consolePath(appId, "users")))}
        />
      )}
    </div>
  );
}
