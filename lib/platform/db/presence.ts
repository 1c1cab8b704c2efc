import type pg from "pg";
import { ownConnection } from "./own-connection";

/** Each process that works on the data holds this advisory lock, shared. An idle pool holds no connection to go by. */
const PRESENCE = 0x6c6f6770;
const RETRY_MS = 1000;

/** Keeps a restore from starting, and waits for one that is under way. Returns the way to leave. */
export async function announcePresence(): Promise<() => Promise<void> | undefined> {
  let client: pg.Client | undefined;
  let hasLeft = false;
  const retry = (): void => {
    setTimeout(() => {
      if (!hasLeft) hold().catch(() => undefined);
    }, RETRY_MS).unref();
  };
  const hold = async (): Promise<void> => {
    client = await ownConnection("presence").catch((error: unknown) => {
      retry();
      throw error;
    });
    await client.once("end", retry).query("SELECT pg_advisory_lock_shared($1)", [PRESENCE]);
  };
  await hold();
  return () => {
    hasLeft = true;
    return client?.end();
  };
}

/** False if a logi process is present. Otherwise none can start until this connection ends. */
export async function claimSolitude(client: pg.Client): Promise<boolean> {
  const { rows } = await client.query<{ alone: boolean }>("SELECT pg_try_advisory_lock($1) AS alone", [PRESENCE]);
  return rows[0]?.alone === true;
}
