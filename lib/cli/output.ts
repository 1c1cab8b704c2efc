import { Command } from "commander";

export interface OutputOptions {
  json?: boolean;
}

/** Strangers choose some of what a log shows, and must not get to send the terminal commands. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, "?");
}

export function toJson(value: unknown): string {
  return JSON.stringify(value).replace(/[\u007F-\u009F]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
}

export function formatValue(value: unknown): string {
  if (value === null || value === undefined) return "-";
  if (Array.isArray(value)) return value.map(formatValue).join(" ") || "-";
  return typeof value === "string" ? value : toJson(value);
}

/** Columns padded to their widest cell. The last one is free, so it is the place for names. */
export function table(rows: string[][]): string {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows
    .map((row) =>
      row
        .map((cell, column) => printable(cell).padEnd(width(column)))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

export function jsonCommand(name: string, description: string): Command {
  return new Command(name).description(description).option("--json", "print the result as JSON");
}
