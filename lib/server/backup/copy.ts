import pg from "pg";
import type { Table } from "./format";

/** Values are written the same way whatever the server's defaults, and no policy may hide a row in silence. */
export const COPY_SETTINGS = `SET client_encoding = 'UTF8'; SET TimeZone = 'UTC'; SET DateStyle = 'ISO';
  SET IntervalStyle = 'postgres'; SET extra_float_digits = 3; SET row_security = off`;

export function withColumns({ name, columns }: Table): string {
  return `${pg.escapeIdentifier(name)} (${columns.map((column) => pg.escapeIdentifier(column.name)).join(", ")})`;
}
