import type pg from "pg";
import { processWide } from "../registry";
import { hotPool } from "./pool";

const MAX_BATCH = 200;
const MAX_RUNNING = 2;

/** A named statement for a hot path, which PostgreSQL plans once on each connection. */
export function prepared<Row extends pg.QueryResultRow>(
  name: string,
  text: string,
): (...values: unknown[]) => Promise<Row[]> {
  return async (...values) => (await hotPool().query<Row>({ name, text, values })).rows;
}

/** `alias.some_field AS "someField"` for each field of a Prisma model. */
export function columnsOf(alias: string, fields: Record<string, string>): string {
  const column = (field: string): string => field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return Object.keys(fields)
    .map((field) => `${alias}.${column(field)} AS "${field}"`)
    .join(", ");
}

interface Asked<Row> {
  keys: string[];
  row: Promise<Row | undefined>;
  settle: (row: Promise<Row | undefined>) => void;
}

/**
 * Finds at most one row by text keys, which `text` names as $1, $2 and so on. Requests that ask at the same moment share
 * one statement, and one row if their keys are the same, so they must not change it.
 *
 * This is no cache: a statement starts only after everyone in it has asked, so each sees all that had committed by then.
 */
export function lookup<Row extends pg.QueryResultRow>(
  name: string,
  text: string,
): (...keys: string[]) => Promise<Row | undefined> {
  const places = [...new Set(text.match(/(?<=\$)\d/g))].sort();
  const run = prepared<Row & { place?: number }>(
    name,
    `SELECT asked.place::int, found.*
     FROM unnest(${places.map((n) => `$${n}::text[]`).join()}) WITH ORDINALITY asked (${places.map((n) => `key${n}`).join()}, place),
       LATERAL (${text.replace(/\$(\d)/g, "asked.key$1")} LIMIT 1) found`,
  );
  const state = processWide(`lookup ${name}`, () => ({
    waiting: new Map<string, Asked<Row>>(),
    running: 0,
    isDue: false,
  }));

  function send(): void {
    const { waiting } = Object.assign(state(), { isDue: false });
    const batch: Asked<Row>[] = [];
    for (const [id, asked] of waiting) {
      waiting.delete(id);
      if (batch.push(asked) === MAX_BATCH) break;
    }
    state().running++;
    const rows = run(...places.map((_, index) => batch.map(({ keys }) => keys[index])))
      .then((found) => new Map(found.map((row) => [row.place, row])))
      .finally(() => {
        state().running--;
        schedule();
      });
    batch.forEach(({ settle }, index) => settle(rows.then((found) => found.get(index + 1))));
    schedule();
  }

  function schedule(): void {
    const current = state();
    if (current.isDue || current.waiting.size === 0 || current.running >= MAX_RUNNING) return;
    current.isDue = true;
    setImmediate(send);
  }

  return (...keys) => {
    // PostgreSQL would refuse the whole statement, and no stored key has one.
    if (keys.some((key) => key.includes("\0"))) return Promise.resolve(undefined);
    const [id, { waiting }] = [keys.join("\0"), state()];
    const same = waiting.get(id);
    if (same) return same.row;
    let settle: Asked<Row>["settle"] = () => undefined;
    const row = new Promise<Row | undefined>((resolve) => (settle = resolve));
    waiting.set(id, { keys, row, settle });
    schedule();
    return row;
  };
}
