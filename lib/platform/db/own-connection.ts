import pg from "pg";
import { CONNECT_TIMEOUT_MS, pool } from "./pool";

/** A connection outside the pool, for work that is long or holds a lock. The server's time limits are lifted. */
export async function ownConnection(name: string): Promise<pg.Client> {
  const client = new pg.Client({
    connectionString: pool().options.connectionString,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    application_name: `logi ${name}`,
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
  }).on("error", () => undefined);
  await client.connect();
  await client.query(
    `SELECT set_config(name, '0', false) FROM pg_settings WHERE name IN ('statement_timeout', 'lock_timeout',
       'transaction_timeout', 'idle_in_transaction_session_timeout', 'idle_session_timeout')`,
  );
  return client;
}
