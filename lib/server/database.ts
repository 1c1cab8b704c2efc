import { join } from "node:path";
import { config } from "../platform/config/config";
import { dataPath } from "../platform/config/data-dir";
import { hashSecret } from "../platform/crypto/secrets";
import { db } from "../platform/db/client";
import { migrate } from "../platform/db/migrate";
import { hotPool, pool } from "../platform/db/pool";
import { errorMessage, OperatorError } from "../platform/operator-error";
import type { Cleanup } from "./cleanup";
import { packageRoot } from "./package-root";
import { joinEmbeddedDatabase } from "./postgres/embedded";

const OLDEST_POSTGRES = 15;

async function checkServer(databaseUrl: string): Promise<void> {
  const facts = await pool()
    .query<{ major: number; encoding: string }>(
      "SELECT current_setting('server_version_num')::int / 10000 AS major, current_setting('server_encoding') AS encoding",
    )
    .catch((error: unknown) => {
      const place = new URL(databaseUrl).host;
      throw new OperatorError(
        `The database at ${place} cannot be reached (${errorMessage(error)}); check DATABASE_URL.`,
      );
    });
  const { major = 0, encoding } = facts.rows[0] ?? {};
  if (major < OLDEST_POSTGRES || encoding !== "UTF8") {
    throw new OperatorError(
      `DATABASE_URL must name a UTF8 database on PostgreSQL ${OLDEST_POSTGRES} or later, not ${encoding} on ${major}.`,
    );
  }
}

/** Under another key no stored secret would match, and new data would be mixed in with the unreadable. */
async function checkMasterKey(): Promise<void> {
  const masterKeyCheck = hashSecret("master key check");
  await db().installation.createMany({ data: { masterKeyCheck }, skipDuplicates: true });
  if ((await db().installation.count({ where: { masterKeyCheck } })) > 0) return;
  const source = config().masterKey ? "LOGI_MASTER_KEY" : dataPath("master.key");
  throw new OperatorError(`${source} is not the master key that this database was created with; restore that one.`);
}

/** Leaves the database running, migrated and known to match the master key. */
export async function openDatabase(cleanup: Cleanup): Promise<void> {
  const { databaseUrl } = config();
  if (!databaseUrl) cleanup.add(await joinEmbeddedDatabase());
  cleanup.add(() => Promise.all([pool().end(), hotPool().end()]));
  if (databaseUrl) await checkServer(databaseUrl);
  await migrate(join(packageRoot, "prisma/migrations"));
  await checkMasterKey();
}
