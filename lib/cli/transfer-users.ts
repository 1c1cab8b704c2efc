import { openAsBlob, readFileSync, statSync } from "node:fs";
import { open as openFile } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { audit, OPERATOR } from "../events/audit";
import type { FirebaseParameters } from "../factors/password/hash-dialects";
import { type App, db } from "../platform/db/client";
import { errorCode, OperatorError } from "../platform/operator-error";
import { decodeTextFile } from "../platform/text-file";
import type { Cleanup } from "../server/cleanup";
import { byCause, describeCounts } from "../transfer/describe";
import { exportUsers } from "../transfer/export-users";
import { HASH_CONFIG_FAULT, parseHashConfig } from "../transfer/firebase-files";
import { importBatch } from "../transfer/import-batch";
import { importFile } from "../transfer/read-file";
import { FORMAT_NAMES, ImportFileError, type ImportSummary } from "../transfer/summary";
import { open } from "./admin";
import { toJson } from "./output";

const PROGRESS_MS = 1000;

export interface ImportUsersOptions {
  app?: string;
  dryRun?: boolean;
  newIds?: boolean;
  assumeVerified?: boolean;
  assumeUnverified?: boolean;
  firebaseHashConfig?: string;
  keycloakRealm?: string;
  keycloakClient?: string;
  json?: boolean;
}

async function namedApp(named: string | undefined, cleanup: Cleanup): Promise<App | undefined> {
  await open(cleanup);
  if (named === undefined) return undefined;
  const app = await db().app.findFirst({
    where: { identifier: null, OR: [{ clientId: named.trim() }, { id: named.trim() }], ownerId: { not: null } },
  });
  if (!app) throw new OperatorError("No app has that client ID.");
  return app;
}

function requireFile(path: string): string {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new OperatorError(`There is no file ${path}.`);
  return path;
}

function readHashConfig(path: string): FirebaseParameters {
  const parameters = parseHashConfig(decodeTextFile(readFileSync(requireFile(path)), path));
  if (!parameters) throw new OperatorError(`${path} ${HASH_CONFIG_FAULT}.`);
  return parameters;
}

/** The option that would mend what the summary shows, if there is one. */
function adviceOn({ format, notes, ignored_columns: ignored }: ImportSummary, options: ImportUsersOptions): string[] {
  const isNoted = (field: string): boolean => notes.some((note) => note.field === field);
  const keepsRoles = options.app !== undefined;
  const advice = [
    format === "firebase" &&
      !options.firebaseHashConfig &&
      isNoted("passwordHash") &&
      "To keep the passwords, add --firebase-hash-config FILE.",
    format === "supabase" &&
      options.dryRun === true &&
      !options.assumeUnverified &&
      'If "Confirm email" was off in Supabase, nobody has proven these addresses: add --assume-unverified.',
    format === "keycloak" &&
      keepsRoles &&
      !options.keycloakRealm &&
      isNoted("realmRoles") &&
      "To keep all roles, add --keycloak-realm FILE.",
    ignored.some((heading) => heading.startsWith("clientRoles.")) &&
      keepsRoles &&
      !options.keycloakClient &&
      "To keep a client's roles, add --keycloak-client ID.",
  ];
  return advice.filter((each) => each !== false);
}

function describeDetails(path: string, summary: ImportSummary, options: ImportUsersOptions): string {
  const { format, disabled, unverified, without_password: withoutPassword, ignored_columns: ignored } = summary;
  const lines = [
    ...summary.renamed.map(({ line, cause }) => `${path}:${line}: ${cause}`),
    ...byCause(summary.skipped).map(({ lines: where, cause }) => `${path}:${where}: skipped: ${cause}`),
    ...byCause(summary.notes).map(({ lines: where, cause }) => `${path}:${where}: warning: ${cause}`),
    `Format: ${FORMAT_NAMES[format]}`,
    `Disabled: ${disabled}. Not verified: ${unverified}. Without a password: ${withoutPassword}.`,
    `Ignored columns: ${ignored.join(", ") || "none"}`,
    ...adviceOn(summary, options),
  ];
  return `${lines.join("\n")}\n`;
}

function describeImport(summary: ImportSummary, { app, dryRun = false }: ImportUsersOptions): string {
  const lost = summary.lost_second_factors;
  return [
    describeCounts(summary, dryRun),
    ...(lost > 0 ? [`${lost} had a second factor, which does not come along.`] : []),
    ...(app ? [] : ["Without --app, ids and roles are not kept."]),
  ].join(" ");
}

export async function importUsersCommand(path: string, options: ImportUsersOptions, cleanup: Cleanup): Promise<string> {
  const file = await openAsBlob(requireFile(path));
  const keycloak = {
    keycloakRealm: options.keycloakRealm ? await openAsBlob(requireFile(options.keycloakRealm)) : undefined,
    keycloakClient: options.keycloakClient?.trim(),
  };
  const rules = {
    firebase: options.firebaseHashConfig ? readHashConfig(options.firebaseHashConfig) : undefined,
    assumeVerified: options.assumeVerified,
    assumeUnverified: options.assumeUnverified,
    app: await namedApp(options.app, cleanup),
    dryRun: options.dryRun ?? false,
    keepIds: !options.newIds,
    source: OPERATOR,
  };
  let named = 0;
  let shownAt = performance.now();
  let done = 0;
  const report = ({ bad, created, updated, unchanged }: ImportSummary, share: number): void => {
    if (!options.json)
      for (const { line, cause } of bad.slice(named)) process.stderr.write(`${path}:${line}: ${cause}\n`);
    named = bad.length;
    done = created + updated + unchanged;
    if (performance.now() - shownAt < PROGRESS_MS) return;
    shownAt = performance.now();
    process.stderr.write(`${Math.floor(share * 100)}%, ${done} users\n`);
  };
  const summary = await importFile(file, (batch) => importBatch(batch, rules), report, keycloak).catch(
    (failure: unknown) => {
      if (!(failure instanceof ImportFileError)) throw failure;
      const kept = done > 0 && !options.dryRun ? ` The ${done} users before that are in; it is safe to run again.` : "";
      throw new OperatorError(`${path} cannot be imported: ${failure.message}.${kept}`);
    },
  );
  if (!options.json) process.stderr.write(describeDetails(path, summary, options));
  if (summary.bad.length > 0) process.exitCode = 1;
  return options.json ? toJson({ dry_run: rules.dryRun, ...summary }) : describeImport(summary, options);
}

/** A file that is already there would keep its mode, and show the hashes to whoever could read it before. */
async function writePrivately(path: string, rows: AsyncIterable<string>): Promise<void> {
  const file = await openFile(path, "w", 0o600);
  if ((await file.stat()).isFile()) await file.chmod(0o600);
  await pipeline(rows, file.createWriteStream());
}

export async function exportUsersCommand(
  path: string | undefined,
  options: { app?: string },
  cleanup: Cleanup,
): Promise<void> {
  const app = await namedApp(options.app, cleanup);
  const counts = { written: 0, left: 0 };
  const rows = exportUsers(app, (isWritten) => counts[isWritten ? "written" : "left"]++);
  await audit(db(), "users.exported", { appId: app?.id }, OPERATOR);
  await (path ? writePrivately(path, rows) : pipeline(rows, process.stdout, { end: false })).catch(
    (failure: unknown) => {
      const code = errorCode(failure) ?? "";
      throw /^E[A-Z]+$/.test(code)
        ? new OperatorError(`${path ?? "The output"} cannot be written (${code}).`)
        : failure;
    },
  );
  const left =
    counts.left > 0 ? ` ${counts.left} with neither an email nor a provider, such as guests, are left out.` : "";
  process.stderr.write(
    `Exported ${counts.written} users, with their password hashes and authenticator secrets.${left}\n`,
  );
}
