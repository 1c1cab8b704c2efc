import { PrismaPg } from "@prisma/adapter-pg";
import { processWide } from "../registry";
import { Prisma, PrismaClient } from "./generated/client";
import { CONNECT_TIMEOUT_MS, pool } from "./pool";

export type * from "./generated/client";
export { Prisma };

/** A function that takes one of these is a part of its caller's transaction. */
export type Transaction = Prisma.TransactionClient;

export const db: () => PrismaClient = processWide(
  "prisma",
  () => new PrismaClient({ adapter: new PrismaPg(pool()), errorFormat: "minimal" }),
);

export function transaction<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
  return db().$transaction(work, { maxWait: CONNECT_TIMEOUT_MS, timeout: 15_000 });
}

/** Makes transactions that ask for the same name, in any process, take turns. */
export async function takeTurn(tx: Transaction, name: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}
