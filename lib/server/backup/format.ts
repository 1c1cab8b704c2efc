import { z } from "zod";
import { envelopeSchema } from "../../platform/crypto/envelope";

// A backup is one gzip stream: MAGIC, then frames of a kind (1 byte), a length (4 bytes) and a body. A header comes
// first. Each table is followed by its rows, as COPY text cut at any point. The last frame is the SHA-256 of all
// before it. Every later release must read this, so add to it and change nothing.

export const MAGIC = Buffer.from("logi backup 1\n");
export const KIND = { entry: 0x45, rows: 0x52, digest: 0x44 };
export const FRAME_HEAD_BYTES = 5;
export const MAX_FRAME_BYTES = 1024 * 1024;

const header = z.object({
  type: z.literal("header"),
  version: z.string(),
  createdAt: z.iso.datetime(),
  migrations: z.array(z.object({ name: z.string(), checksum: z.string() })),
  installation: envelopeSchema,
});

const table = z.object({
  type: z.literal("table"),
  name: z.string(),
  columns: z.array(z.object({ name: z.string(), type: z.string() })),
});

export const entrySchema = z.discriminatedUnion("type", [
  header,
  table,
  z.object({ type: z.literal("jobs") }),
  z.object({ type: z.literal("sequence"), name: z.string(), value: z.string() }),
]);

export type Header = z.output<typeof header>;
export type Table = z.output<typeof table>;
export type Entry = z.output<typeof entrySchema>;
/** An entry, or some of the rows of the entry before. */
export type Part = Entry | Buffer;
