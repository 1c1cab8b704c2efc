import pg from "pg";
import { applyMigrations, migrateJobQueue, type Migration } from "../../platform/db/migrate";
import { ownConnection } from "../../platform/db/own-connection";
import { claimSolitude } from "../../platform/db/presence";
import { OperatorError } from "../../platform/operator-error";
import { readArchive } from "./archive";
import { replaceJobs } from "./jobs";
import { load, type Loaded } from "./load";

// The data is built in a schema of its own and moved into place by one short transaction. One transaction for all of
// it would not do: PostgreSQL refuses to use an enum value in the transaction that added it.
const STAGE = "logi_restore";

interface Plan {
  file: string;
  migrations: Migration[];
  /** Those of them that came after the backup. */
  later: Migration[];
  replace: boolean;
}

/** What can be moved or dropped by name. Functions come first, since their names include their arguments' types. */
async function objectsOf(client: pg.Client, schema: string): Promise<{ type: string; identity: string }[]> {
  const { rows } = await client.query<{ type: string; identity: string }>(
    `SELECT replace(type, ' object', '') AS type, identity FROM pg_depend d, pg_identify_object(classid, objid, 0)
     WHERE refclassid = 'pg_namespace'::regclass AND refobjid = $1::regnamespace AND deptype = 'n' AND type <> 'extension'
       AND NOT EXISTS (
         SELECT FROM pg_depend owner WHERE (owner.classid, owner.objid) = (d.classid, d.objid)
           AND (owner.deptype = 'e' OR type = 'sequence' AND owner.deptype IN ('a', 'i')))
     ORDER BY classid <> 'pg_proc'::regclass`,
    [schema],
  );
  return rows;
}

async function stage(client: pg.Client, home: string, { file, migrations, later }: Plan): Promise<Loaded> {
  // An extension cannot be moved without a superuser, so it is made where it will stay.
  const extensions = migrations.flatMap(({ sql }) => sql.match(/^ *CREATE EXTENSION IF NOT EXISTS [^;]+/gim) ?? []);
  // One that is not to be had is for its migration to do without, or to refuse.
  for (const statement of extensions) await client.query(statement).catch(() => undefined);
  await client.query(`DROP SCHEMA IF EXISTS ${STAGE} CASCADE; CREATE SCHEMA ${STAGE}`);
  await client.query(`SET search_path = ${extensions.length > 0 ? `${STAGE}, ${home}` : STAGE}`);
  const earlier = migrations.filter((migration) => !later.includes(migration));
  await applyMigrations(client, earlier);
  const loaded = await load(client, readArchive(file));
  await applyMigrations(client, migrations);
  return loaded;
}

async function moveIn(client: pg.Client, home: string, replace: boolean): Promise<number> {
  await client.query("BEGIN; SET LOCAL synchronous_commit = on");
  for (const { type, identity } of replace ? await objectsOf(client, home) : [])
    await client.query(`DROP ${type} IF EXISTS ${identity} CASCADE`);
  for (const { type, identity } of await objectsOf(client, STAGE))
    await client.query(`ALTER ${type} ${identity} SET SCHEMA ${home}`);
  await client.query(`DROP SCHEMA ${STAGE}`);
  const jobs = await replaceJobs(client);
  await client.query("COMMIT");
  return jobs;
}

/** All or nothing. `guard` keeps logi processes away for as long as it is open. */
export async function restore(guard: pg.Client, plan: Plan): Promise<Loaded & { jobs: number }> {
  if (!(await claimSolitude(guard))) {
    throw new OperatorError("logi is running on this database; stop every server and worker, then restore.");
  }
  const { rows } = await guard.query<{ home: string | null }>("SELECT quote_ident(current_schema()) AS home");
  const home = rows[0]?.home;
  if (!home) throw new OperatorError("The database has no schema that this role may use; make the role its owner.");
  if (!plan.replace && (await objectsOf(guard, home)).some(({ type }) => type === "table")) {
    throw new OperatorError("This database is not empty; to discard all that it holds, back it up and add --replace.");
  }

  const client = await ownConnection("restore");
  // Without the guard a server could start, and have its data swapped under it.
  guard.once("end", () => void client.end());
  try {
    const loaded = await stage(client, home, plan);
    await migrateJobQueue();
    const jobs = await moveIn(client, home, plan.replace);
    return { ...loaded, rows: loaded.rows - jobs, jobs };
  } finally {
    await client.end();
    await guard.query(`DROP SCHEMA IF EXISTS ${STAGE} CASCADE`).catch(() => undefined);
  }
}
