"use client";

import { type ReactNode, useState } from "react";
import { api } from "@/components/console/api";
import { useChange } from "@/components/console/use-change";
import { Button } from "@/components/ui/button";
import { Choice } from "@/components/ui/choice";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { saveFile } from "@/components/ui/save-file";
import { importFile } from "@/lib/lifecycle/transfer/read-file";
import { type Tally, UnreadableFile } from "@/lib/lifecycle/transfer/tally";

const MAX_SHOWN = 100;

function Result({ tally, isDryRun }: { tally: Tally; isDryRun: boolean }): ReactNode {
  const { created, updated, unchanged, bad, lost_second_factors: lost } = tally;
  const lines = bad.map(({ line, cause }) => `Line ${line}: ${cause}`);
  return (
    <>
      <Notice tone={bad.length > 0 ? "warn" : "good"}>
        {isDryRun ? "Would create" : "Created"} {created}; {updated} updated, {unchanged} already there, {bad.length}{" "}
        refused.
        {lost > 0 && ` ${lost} had a second factor, which does not come along.`}
      </Notice>
      <ul aria-label="Refused rows" className="grid gap-1 font-mono text-[13px] empty:hidden">
        {lines.slice(0, MAX_SHOWN).map((text) => (
          <li key={text}>{text}</li>
        ))}
      </ul>
      {bad.length > MAX_SHOWN && (
        <div>
          <Button variant="secondary" small onClick={() => saveFile("refused.txt", lines.join("\n"))}>
            Download all {bad.length}
          </Button>
        </div>
      )}
    </>
  );
}

export function ImportUsers({ appId }: { appId: string }): ReactNode {
  const [[file, setFile], [keep_ids, setKeepsIds]] = [useState<File>(), useState(true)];
  const [progress, setProgress] = useState<{ tally: Tally; share: number }>();
  const run = useChange(async ({ chosen, dry_run }: { chosen: File; dry_run: boolean }) => {
    setProgress(undefined);
    const save = (users: object[]): Promise<Tally> =>
      api("POST", `/applications/${appId}/user_imports`, { users, dry_run, keep_ids });
    return importFile(chosen, save, (tally, share) => setProgress({ tally, share })).catch((failure: unknown) => {
      throw failure instanceof UnreadableFile ? new Error(`The file cannot be imported: ${failure.message}.`) : failure;
    });
  });
  const start = (dry_run: boolean, variant: "primary" | "secondary", label: string): ReactNode => (
    <Button
      variant={variant}
      disabled={!file || run.isPending}
      onClick={() => file && run.mutate({ chosen: file, dry_run })}
    >
      {label}
    </Button>
  );
  return (
    <Panel
      title="Import users"
      about="CSV with email, name, email_verified, password_hash, roles and id; JSON Lines; or an export of Auth0 or Keycloak. It is safe to run twice."
    >
      <input
        type="file"
        aria-label="File"
        onChange={({ target }) => setFile(target.files?.[0])}
        className="w-full rounded-xl border border-dashed border-control p-5 text-muted file:mr-3 file:cursor-pointer file:rounded-lg file:bg-sunken file:px-3 file:py-2 file:font-medium file:text-ink"
      />
      <Choice
        type="checkbox"
        title="Keep each id as the sub"
        body="Your app’s rows then need no change."
        checked={keep_ids}
        onChange={({ target }) => setKeepsIds(target.checked)}
      />
      <div className="flex gap-2">
        {start(true, "secondary", "Check only")}
        {start(false, "primary", "Import")}
      </div>
      {run.isPending && (
        <progress aria-label="Progress" value={progress?.share ?? 0} className="w-full accent-accent" />
      )}
      {run.error && <Notice tone="bad">{run.error.message}</Notice>}
      {progress && <Result tally={progress.tally} isDryRun={run.variables?.dry_run ?? false} />}
    </Panel>
  );
}
