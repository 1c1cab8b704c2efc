import pg from "pg";
import { config } from "../config/config";
import { log } from "../log";
import { errorCode, errorMessage, OperatorError } from "../operator-error";
import { processWide } from "../registry";
import { clusterUrl, readPostmasterFile } from "./embedded-cluster";

const POOL_SIZE = 20;
export const CONNECT_TIMEOUT_MS = 5000;

function databaseUrl(): string {
  const { databaseUrl: external } = config();
  if (external) return external;
  const running = readPostmasterFile();
  if (!running) throw new OperatorError("The embedded database is not running; start it with `npm run dev`.");
  return clusterUrl(running.port);
}

export const pool: () => pg.Pool = processWide("pool", () => {
  const created = new pg.Pool({
    connectionString: databaseUrl(),
    max: POOL_SIZE,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    application_name: "logi",
    // Prisma's adapter writes times without an offset.
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- pg awaits this hook; its types do not say so.
    onConnect: (client) => client.query("SET TIME ZONE 'UTC'"),
  });
  const lost = (error: Error): void => log().warn(`a database connection was lost: ${error.message}`);
  created.on("error", () => undefined).on("connect", (client) => client.on("error", lost));
  return created;
});

/** A named statement for a hot path, which PostgreSQL plans once on each connection. */
export function prepared<Row extends pg.QueryResultRow>(
  name: string,
  text: string,
): (...values: unknown[]) => Promise<Row[]> {
  return async (...values) => (await pool().query<Row>({ name, text, values })).rows;
}

const OUTAGE_CODE =
  /^(ECONN|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENOTFOUND|EAI_AGAIN|08|53300|57P0|P100[128]|P1017|P2024|P2028)/;
const OUTAGE_MESSAGE =
  /Connection terminated|timeout exceeded when trying to connect|reach database server|database system is|accepting connections|terminating connection|not queryable/;

/** Whether a failure means that the database is away, so that the caller should try again. */
export function isDatabaseOutage(error: unknown): boolean {
  return OUTAGE_CODE.test(errorCode(error) ?? "") || OUTAGE_MESSAGE.test(errorMessage(error));
}
