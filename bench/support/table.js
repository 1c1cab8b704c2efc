/**
 * Prints rows as a Markdown table. Their keys are its headings.
 * @param {Record<string, string>[]} rows
 * @returns {void}
 */
export function printTable(rows) {
  const lines = [Object.keys(rows[0] ?? {}), ...rows.map((row) => Object.values(row))];
  /** @type {(column: number) => number} */
  const widthOf = (column) => Math.max(...lines.map((cells) => cells[column]?.length ?? 0));
  lines.splice(1, 0, lines[0]?.map((_, column) => "-".repeat(widthOf(column))) ?? []);
  for (const cells of lines)
    console.log(`| ${cells.map((cell, column) => cell.padEnd(widthOf(column))).join(" | ")} |`);
}

/**
 * A missed target also sets the exit code.
 * @param {string} target
 * @param {boolean} isMet
 * @returns {string}
 */
export function verdict(target, isMet) {
  if (!isMet) process.exitCode = 1;
  return `${target}, ${isMet ? "met" : "MISSED"}`;
}
