import { createHash } from "node:crypto";
import { PrismaPg } from "@prisma/adapter-pg";
import { z } from "zod";
import { processWide } from "../registry";
import { Prisma, PrismaClient } from "./generated/client";
import { CONNECT_TIMEOUT_MS, pool } from "./pool";

export type * from "./generated/client";
export { Prisma };

/** A function that takes one of these is a part of its caller's transaction. */
export type Transaction = Prisma.TransactionClient;

const PLANNED = "/* planned */";

/** Marks a frequent statement of a fixed shape, which PostgreSQL then keeps on each connection. */
export function planned(statement: Prisma.Sql): Prisma.Sql {
  return Prisma.sql`${Prisma.raw(PLANNED)} ${statement}`;
}

const statementNameGenerator = ({ sql }: { sql: string }): string =>
  sql.startsWith(PLANNED) ? createHash("sha256").update(sql).digest("base64url") : "";

/** Makes writes that do not read each other in one trip to the database. */
export async function writeTogether(tx: Transaction, last: Prisma.Sql, ...others: Prisma.Sql[]): Promise<void> {
  const parts = others.map((write, index) => Prisma.sql`${Prisma.raw(`write${index}`)} AS (${write})`);
  await tx.$executeRaw(planned(parts.length > 0 ? Prisma.sql`WITH ${Prisma.join(parts)} ${last}` : last));
}

export const db: () => PrismaClient = processWide(
  "prisma",
  () => new PrismaClient({ adapter: new PrismaPg(pool(), { statementNameGenerator }), errorFormat: "minimal" }),
);

const MAX_ATTEMPTS = 3;

const conflict = z.object({ cause: z.object({ kind: z.literal("TransactionWriteConflict") }) });
/** Prisma reports one in one way for its own queries, in another for raw ones, and in a third at the commit. */
const deadlock = z.union([
  z.object({ code: z.literal("P2034") }),
  z.object({ meta: z.object({ driverAdapterError: conflict }) }),
  conflict,
]);

/**
 * Work that PostgreSQL rolls back to end a deadlock is done again. Locks have an order wherever we take them, but a
 * delete's cascade takes its own.
 */
export async function transaction<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await db().$transaction(work, { maxWait: CONNECT_TIMEOUT_MS, timeout: 15_000 });
    } catch (failure) {
      if (attempt === MAX_ATTEMPTS || !deadlock.safeParse(failure).success) throw failure;
    }
  }
}

/** Makes transactions that ask for the same name, in any process, take turns. */
export async function takeTurn(tx: Transaction, name: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}
