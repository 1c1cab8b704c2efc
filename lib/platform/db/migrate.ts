import { createHash, randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runMigrations } from "graphile-worker";
import type pg from "pg";
import { jobLogger } from "../jobs/logger";
import { errorMessage, OperatorError } from "../operator-error";
import { ownConnection } from "./own-connection";
import { pool } from "./pool";

// Prisma's own lock and table, so that `prisma migrate` and logi agree on what has been applied. Its engine is
// a separate download that some networks block, which is why logi applies the files itself.
export const PRISMA_LOCK = 72707369;
const LEDGER = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id varchar(36) PRIMARY KEY,
  checksum varchar(64) NOT NULL,
  finished_at timestamptz,
  migration_name varchar(255) NOT NULL,
  logs text,
  rolled_back_at timestamptz,
  started_at timestamptz NOT NULL DEFAULT now(),
  applied_steps_count integer NOT NULL DEFAULT 0
)`;

export interface Migration {
  name: string;
  sql: string;
  checksum: string;
}

export function readMigrations(folder: string): Migration[] {
  const names = readdirSync(folder).filter((name) => /^\d+_/.test(name));
  return names.sort().map((name) => {
    const sql = readFileSync(join(folder, name, "migration.sql"), "utf8").replaceAll("\r\n", "\n");
    return { name, sql, checksum: createHash("sha256").update(sql).digest("hex") };
  });
}

export type AppliedMigration = Omit<Migration, "sql">;

export async function appliedMigrations(client: pg.ClientBase): Promise<AppliedMigration[]> {
  const { rows } = await client.query<AppliedMigration>(
    "SELECT migration_name AS name, checksum FROM _prisma_migrations WHERE finished_at IS NOT NULL ORDER BY 1",
  );
  return rows;
}

/** Those that are still to be applied. Throws if `holder` is ahead of this version. */
export function pendingOf(migrations: Migration[], applied: AppliedMigration[], holder = "The database"): Migration[] {
  for (const { name, checksum } of applied) {
    if (migrations.some((known) => known.name === name && known.checksum === checksum)) continue;
    throw new OperatorError(
      `${holder} has a migration (${name}) that this version of logi does not, so run the version that wrote it or a later one.`,
    );
  }
  return migrations.filter(({ name }) => !applied.some((row) => row.name === name));
}

/** Applies those that the client's schema lacks. A failure leaves its transaction open. */
export async function applyMigrations(client: pg.ClientBase, migrations: Migration[]): Promise<void> {
  await client.query(LEDGER);
  for (const { name, sql, checksum } of pendingOf(migrations, await appliedMigrations(client))) {
    await client.query("BEGIN");
    await client.query(sql);
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, clock_timestamp(), 1)`,
      [randomUUID(), checksum, name],
    );
    await client.query("COMMIT");
  }
}

export function migrateJobQueue(): Promise<void> {
  return runMigrations({ pgPool: pool(), logger: jobLogger });
}

/** Brings the database up to date. Processes that start together take turns, and each file is all or nothing. */
export async function migrate(folder: string): Promise<void> {
  const client = await ownConnection("migration");
  try {
    await client.query("SELECT pg_advisory_lock($1)", [PRISMA_LOCK]);
    await applyMigrations(client, readMigrations(folder));
    await migrateJobQueue();
  } catch (error) {
    if (error instanceof OperatorError) throw error;
    throw new OperatorError(`The database could not be migrated (${errorMessage(error)}).`);
  } finally {
    // Closing the connection frees the lock and rolls back a failed file.
    await client.end();
  }
}
