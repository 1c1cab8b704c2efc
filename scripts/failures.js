import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { root } from "./steps.js";

// A long log is often read by its end, so a run repeats its failures there.

export const FAILURES_FILE = join(root, "test-results/failures.jsonl");
const LINES_OF_A_FAILURE = 20;

/**
 * @param {string} path of the test's file
 * @param {string} title
 * @param {string} error
 * @returns {void}
 */
export function saveFailure(path, title, error) {
  const lines = stripVTControlCharacters(error).split("\n").filter(Boolean).slice(0, LINES_OF_A_FAILURE);
  const text = [`${relative(root, path)}: ${title}`, ...lines.map((line) => `    ${line.slice(0, 300)}`)].join("\n");
  mkdirSync(dirname(FAILURES_FILE), { recursive: true });
  appendFileSync(FAILURES_FILE, `${JSON.stringify(text)}\n`);
}

/** @returns {string[]} */
export function readFailures() {
  if (!existsSync(FAILURES_FILE)) return [];
  const lines = readFileSync(FAILURES_FILE, "utf8").trimEnd().split("\n");
  return lines.map((line) => JSON.parse(line));
}
