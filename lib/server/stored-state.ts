import type pg from "pg";
import { type Envelope, envelopeSchema } from "../platform/crypto/envelope";

// For commands that look at a database without migrating it, and so cannot count on today's schema.

export async function hasTable(client: pg.Client, name: string): Promise<boolean> {
  const sql = "SELECT FROM pg_tables WHERE schemaname = current_schema() AND tablename = $1";
  return (await client.query(sql, [name])).rows.length > 0;
}

export async function readEnvelope(client: pg.Client): Promise<Envelope | undefined> {
  const { rows } = await client.query("SELECT * FROM installation");
  return envelopeSchema.optional().parse(rows[0]);
}
