"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { api, queryString } from "@/components/console/api";
import { useChange } from "@/components/console/use-change";
import type { CallError } from "@/components/signin/call";
import { Button } from "@/components/ui/button";
import { ConfirmDialog } from "@/components/ui/confirm-dialog";
import { TextField } from "@/components/ui/field";
import { Notice } from "@/components/ui/notice";
import { Refusal } from "@/components/ui/refusal";
import { useLeaveWarning } from "@/components/ui/use-leave-warning";
import type { MemberWire } from "@/lib/api/management/wire/member";
import type { SupportMergeWire } from "@/lib/api/management/wire/merge";
import { titleOf } from "../member-badges";
import { MergeOutcome } from "./merge-outcome";

const MAX_MATCHES = 5;
const MAX_REASON_LENGTH = 500;

interface Choice {
  other: MemberWire;
  preview: SupportMergeWire;
}

export function MergeMember({ appId, member }: { appId: string; member: MemberWire }): ReactNode {
  const path = `/applications/${appId}/users/${member.id}/merge`;
  const [text, setText] = useState("");
  const [reason, setReason] = useState("");
  const [merged, setMerged] = useState<string>();
  const matches = useQuery({
    queryKey: ["merge candidates", appId, text.trim()],
    enabled: text.trim() !== "",
    queryFn: () =>
      api<{ users: MemberWire[] }>(
        "GET",
        `/applications/${appId}/users?${queryString({ q: text, limit: String(MAX_MATCHES + 1) })}`,
      ),
  });
  const choice = useMutation<Choice, CallError, MemberWire>({
    mutationFn: async (other) => ({
      other,
      preview: await api("POST", path, { absorbed_user_id: other.id, reason: "preview", dry_run: true }),
    }),
  });
  const merge = useChange((other: MemberWire) => api("POST", path, { absorbed_user_id: other.id, reason }));
  useLeaveWarning(choice.isSuccess && reason.trim() !== "");

  async function carryOut(other: MemberWire): Promise<void> {
    await merge.mutateAsync(other);
    choice.reset();
    setText("");
    setReason("");
    setMerged(titleOf(other));
  }

  if (choice.data) {
    const { other, preview } = choice.data;
    return (
      <form className="contents" onSubmit={(event) => event.preventDefault()}>
        <MergeOutcome stays={titleOf(member)} goes={titleOf(other)} roles={other.roles} preview={preview} />
        {member.email && !member.email_verified && (
          <Notice tone="warn">
            {member.email} is not verified, so someone other than its owner may have made the account that stays.
          </Notice>
        )}
        <TextField
          name="reason"
          label="Reason"
          hint="It goes into the audit log. Name the ticket, and how you know that they are one person."
          maxLength={MAX_REASON_LENGTH}
          value={reason}
          onChange={({ target }) => setReason(target.value)}
        />
        <div className="flex flex-wrap gap-2">
          <ConfirmDialog
            trigger="Merge"
            opensOnEnter
            title={`Merge ${titleOf(other)} into ${titleOf(member)}?`}
            body={
              reason.trim()
                ? "Both addresses are told. Only this server’s operator can reverse it."
                : "Give a reason first."
            }
            confirm="Merge users"
            ready={reason.trim() !== ""}
            onConfirm={() => carryOut(other)}
          />
          <Button type="button" variant="quiet" onClick={() => choice.reset()}>
            Choose another
          </Button>
        </div>
      </form>
    );
  }
  const others = matches.data?.users.filter(({ id }) => id !== member.id).slice(0, MAX_MATCHES);
  const failure = choice.error ?? matches.error;
  return (
    <>
      {merged && <Notice tone="good">{merged} was merged into this user.</Notice>}
      <TextField
        name="duplicate"
        label="Find the duplicate"
        hint="By email, name or id. You see what changes before anything does."
        autoComplete="off"
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      {failure && <Refusal>{failure.message}</Refusal>}
      {matches.isLoading && <p className="text-muted">Searching…</p>}
      {others?.length === 0 && (
        <p role="status" className="text-muted">
          No other user matches.
        </p>
      )}
      <ul aria-label="Matching users" className="grid gap-3 empty:hidden">
        {others?.map((other) => (
          <li key={other.id} className="flex items-center gap-3">
            <span className="min-w-0 flex-1">
              {titleOf(other)}
              <span className="block font-mono text-xs text-muted">{other.sub}</span>
            </span>
            <Button
              type="button"
              small
              variant="secondary"
              disabled={choice.isPending}
              onClick={() => choice.mutate(other)}
            >
              Preview
            </Button>
          </li>
        ))}
      </ul>
    </>
  );
}
