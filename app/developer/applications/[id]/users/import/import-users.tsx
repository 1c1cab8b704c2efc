"use client";

import Link from "next/link";
import { type ReactNode, useState } from "react";
import { api } from "@/components/console/api";
import { useChange } from "@/components/console/use-change";
import { Button, buttonClass } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { Refusal } from "@/components/ui/refusal";
import { consolePath } from "@/lib/apps/client-ids";
import { describeCounts } from "@/lib/transfer/describe";
import { HASH_CONFIG_FAULT, parseHashConfig } from "@/lib/transfer/firebase-files";
import { importFile } from "@/lib/transfer/read-file";
import { type FormatId, ImportFileError, type ImportSummary, rowsIn } from "@/lib/transfer/summary";
import { FileInput, ImportOptions, type Options, USUAL_OPTIONS } from "./import-options";
import { SummaryDetails } from "./import-summary";

function Progress({ summary, share = 0 }: { summary?: ImportSummary; share?: number }): ReactNode {
  const rows = summary ? rowsIn(summary) : 0;
  return (
    <div className="grid gap-2">
      <progress
        aria-label="Progress"
        value={share}
        className="h-2 w-full appearance-none overflow-hidden rounded-full bg-sunken [&::-moz-progress-bar]:bg-accent [&::-webkit-progress-bar]:bg-sunken [&::-webkit-progress-value]:bg-accent"
      />
      <p className="text-[13px] text-muted">{rows} rows so far. Keep this page open.</p>
    </div>
  );
}

interface ResultProps {
  appId: string;
  summary: ImportSummary;
  isDryRun: boolean;
  isComplete: boolean;
}

function Result({ appId, summary, isDryRun, isComplete }: ResultProps): ReactNode {
  const users = (
    <Link
      href={consolePath(appId, "users")}
      prefetch={false}
      className={buttonClass({ variant: "secondary", small: true })}
    >
      View users
    </Link>
  );
  const isClean = isComplete && summary.bad.length + summary.notes.length === 0;
  return (
    <>
      <Notice tone={isClean ? "good" : "warn"} action={!isDryRun && users}>
        {!isComplete && "Before it stopped: "}
        {describeCounts(summary, isDryRun)}
        {isDryRun && " Nothing was changed."}
      </Notice>
      <SummaryDetails summary={summary} />
    </>
  );
}

export function ImportUsers({ appId }: { appId: string }): ReactNode {
  const [file, setFile] = useState<File>();
  const [format, setFormat] = useState<FormatId>();
  const [options, setOptions] = useState(USUAL_OPTIONS);
  const [progress, setProgress] = useState<{ summary: ImportSummary; share: number }>();

  const run = useChange(async ({ chosen, dry_run }: { chosen: File; dry_run: boolean }) => {
    setProgress(undefined);
    const { keepIds, assumeVerified, assumeUnverified, hashConfig, keycloakClient, keycloakRealm } = options;
    if (hashConfig.trim() && !parseHashConfig(hashConfig)) throw new Error(`The hash parameters ${HASH_CONFIG_FAULT}.`);
    const rules = {
      dry_run,
      keep_ids: keepIds,
      assume_verified: assumeVerified,
      assume_unverified: assumeUnverified,
      firebase_hash_config: hashConfig,
    };
    const save = (users: object[]): Promise<ImportSummary> =>
      api("POST", `/applications/${appId}/user_imports`, { users, ...rules });
    const report = (summary: ImportSummary, share: number): void => {
      setProgress({ summary, share });
      setFormat(summary.format);
    };
    const keycloak = { keycloakRealm, keycloakClient: keycloakClient.trim() || undefined };
    return importFile(chosen, save, report, keycloak).catch((failure: unknown) => {
      throw failure instanceof ImportFileError
        ? new Error(`The file cannot be imported: ${failure.message}.`)
        : failure;
    });
  });

  // A preview holds only for the file and the options that it was made with.
  const change = (changes: Partial<Options>): void => {
    setOptions((before) => ({ ...before, ...changes }));
    setProgress(undefined);
    run.reset();
  };
  const choose = (chosen: File | undefined): void => {
    setFile(chosen);
    setFormat(undefined);
    change({ ...USUAL_OPTIONS, keycloakRealm: undefined, keepIds: options.keepIds });
  };
  const isDryRun = run.variables?.dry_run ?? false;
  // An import that has failed can be tried again: its preview still holds.
  const isPreviewed = isDryRun ? run.isSuccess : run.isError || run.isPending;
  const start = (dry_run: boolean, label: string): ReactNode => (
    <Button
      variant={dry_run === isPreviewed ? "secondary" : "primary"}
      disabled={!file || run.isPending || !(dry_run || isPreviewed)}
      onClick={() => file && run.mutate({ chosen: file, dry_run })}
    >
      {label}
    </Button>
  );

  return (
    <Panel
      title="Import users"
      about="From CSV, JSON, or an export of Auth0, Keycloak, Clerk, Firebase, Supabase, Django, Auth.js or Better Auth. You see a preview first, and it is safe to run twice."
    >
      <fieldset disabled={run.isPending} className="grid min-w-0 grid-cols-1 gap-5">
        <div className="grid grid-cols-1 gap-2">
          <FileInput label="File" onChoose={choose} />
          <p className="text-[13px] text-muted">
            A CSV of your own needs the column <code>email</code>, and may have <code>name</code>,{" "}
            <code>email_verified</code>, <code>password_hash</code>, <code>roles</code>, <code>groups</code> and{" "}
            <code>id</code>.
          </p>
        </div>
        <ImportOptions format={format} options={options} onChange={change} />
      </fieldset>
      <div className="flex gap-2">
        {start(true, "Preview")}
        {start(false, "Import")}
      </div>
      {run.isPending && <Progress {...progress} />}
      {run.error && <Refusal>{run.error.message}</Refusal>}
      {progress && !run.isPending && (
        <Result appId={appId} summary={progress.summary} isDryRun={isDryRun} isComplete={run.isSuccess} />
      )}
    </Panel>
  );
}
