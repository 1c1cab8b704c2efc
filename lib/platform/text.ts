/** A name as people type or paste it, on one line, without control characters or direction overrides. */
export function cleanName(typed: string): string {
  return typed
    .toWellFormed()
    .replace(/[\u200B\u202A-\u202E\u2066-\u2069\uFEFF]/g, "")
    .replace(/[\p{Cc}\s]+/gu, " ")
    .trim()
    .normalize("NFC");
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character] ?? character);
}

export function unique<T>(items: readonly T[]): T[] {
  return [...new Set(items)];
}
