import pg from "pg";

/** Notes a server's rows and time, so that each call can meet the same unspent codes and fresh proofs. */
export async function takeSnapshot(logi) {
  const client = new pg.Client(logi.databaseUrl());
  await client.connect();
  const { rows } = await client.query("SELECT tablename FROM pg_tables WHERE schemaname = 'public'");
  const each = (statement) =>
    rows.map(({ tablename }) => statement(`public.${tablename}`, `snapshot.${tablename}`)).join("");
  await client.query(`
    BEGIN ISOLATION LEVEL REPEATABLE READ;
    CREATE SCHEMA snapshot;
    ${each((live, kept) => `CREATE TABLE ${kept} AS TABLE ${live};`)}
    CREATE PROCEDURE snapshot.restore() LANGUAGE plpgsql AS $$ BEGIN ${each(
      (live, kept) => `
        DELETE FROM ${live} l WHERE l::text NOT IN (SELECT k::text FROM ${kept} k);
        INSERT INTO ${live} OVERRIDING SYSTEM VALUE
          SELECT * FROM ${kept} k WHERE k::text NOT IN (SELECT l::text FROM ${live} l) ON CONFLICT DO NOTHING;`,
    )} END $$;
    COMMIT;
    SET session_replication_role = replica; SET synchronous_commit = off; SET jit = off; SET deadlock_timeout = '50ms'`);
  const time = logi.now();

  /** `more` is SQL that changes the restored rows. A job in the background may deadlock with it. */
  async function restore(more = "") {
    await logi.moveClock((time - logi.now()) / 1000);
    await client.query(`CALL snapshot.restore(); ${more}`).catch((error) => {
      if (error.code !== "40P01") throw error;
      return restore(more);
    });
  }
  return { restore, close: () => client.end() };
}
