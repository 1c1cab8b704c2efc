import { once } from "node:events";
import { finished } from "node:stream/promises";
import pg from "pg";
import { type CopyStreamQuery, from as copyFrom } from "pg-copy-streams";
import { hasTable } from "../stored-state";
import { COPY_SETTINGS, withColumns } from "./copy";
import type { Part, Table } from "./format";
import { createJobsTable, JOBS_TABLE } from "./jobs";

export interface Loaded {
  rows: number;
  /** Tables that no migration made. Someone put them beside logi's, and their rows are kept all the same. */
  foreignTables: string[];
}

/**
 * The statements that take foreign keys and triggers out of the way, and those that bring them back. A trigger would
 * give each event a new place in its feed. Unlike session_replication_role, this needs no superuser.
 */
async function obstacles(client: pg.Client): Promise<{ lift: string; restore: string }[]> {
  const { rows } = await client.query<{ lift: string; restore: string }>(
    `WITH own AS (SELECT oid FROM pg_class WHERE relnamespace = current_schema()::regnamespace)
     SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS lift,
       format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS restore
     FROM pg_constraint WHERE contype = 'f' AND conparentid = 0 AND conrelid IN (TABLE own)
     UNION ALL
     SELECT format('ALTER TABLE %s DISABLE TRIGGER %I', tgrelid::regclass, tgname),
       format('ALTER TABLE %s ENABLE TRIGGER %I', tgrelid::regclass, tgname)
     FROM pg_trigger WHERE NOT tgisinternal AND tgenabled = 'O' AND tgrelid IN (TABLE own)`,
  );
  return rows;
}

async function createPlainTable(client: pg.Client, { name, columns }: Table): Promise<void> {
  const { rows } = await client.query<{ column: string }>(
    `SELECT format('%I %s', name, coalesce(to_regtype(type), 'text'::regtype)) AS column
     FROM json_to_recordset($1) AS given (name text, type text)`,
    [JSON.stringify(columns)],
  );
  await client.query(`CREATE TABLE ${pg.escapeIdentifier(name)} (${rows.map(({ column }) => column).join(", ")})`);
}

/** One COPY FROM. PostgreSQL may refuse a row at any moment, so the refusal is kept for the next call. */
class Copy {
  private readonly stream: CopyStreamQuery;
  private readonly outcome: Promise<void>;
  private failure?: Error;

  constructor(client: pg.Client, target: string) {
    this.stream = client.query(copyFrom(`COPY ${target} FROM STDIN`)).on("error", (error) => (this.failure = error));
    this.outcome = finished(this.stream);
    this.outcome.catch(() => undefined);
  }

  async write(rows: Buffer): Promise<void> {
    if (this.failure) throw this.failure;
    if (!this.stream.write(rows)) await once(this.stream, "drain");
  }

  async end(): Promise<number> {
    if (this.failure) throw this.failure;
    this.stream.end();
    await this.outcome;
    return this.stream.rowCount;
  }
}

/** Fills the client's schema, which must be at the backup's migrations. After a failure the client is unusable. */
export async function load(client: pg.Client, parts: AsyncIterable<Part>): Promise<Loaded> {
  const loaded: Loaded = { rows: 0, foreignTables: [] };
  await client.query(COPY_SETTINGS);
  await createJobsTable(client);
  const inTheWay = await obstacles(client);
  for (const { lift } of inTheWay) await client.query(lift);

  let copy: Copy | undefined;
  for await (const part of parts) {
    if (Buffer.isBuffer(part)) {
      await copy?.write(part);
      continue;
    }
    loaded.rows += (await copy?.end()) ?? 0;
    copy = undefined;
    if (part.type === "table") {
      // A migration may have put rows in, which the backup has too.
      if (await hasTable(client, part.name)) await client.query(`TRUNCATE ${pg.escapeIdentifier(part.name)}`);
      else {
        await createPlainTable(client, part);
        loaded.foreignTables.push(part.name);
      }
      copy = new Copy(client, withColumns(part));
    } else if (part.type === "jobs") copy = new Copy(client, JOBS_TABLE);
    else if (part.type === "sequence") {
      const sql = "SELECT setval(to_regclass(format('%I.%I', current_schema(), $1::text)), $2)";
      await client.query(sql, [part.name, part.value]);
    }
  }
  loaded.rows += (await copy?.end()) ?? 0;

  const { rows: tables } = await client.query<{ name: string }>(
    "SELECT quote_ident(tablename) AS name FROM pg_tables WHERE schemaname = current_schema()",
  );
  await client.query(`ANALYZE ${tables.map(({ name }) => name).join(", ")}`);
  for (const { restore } of inTheWay) await client.query(restore);
  return loaded;
}
