import type { Locale } from "@/lib/platform/i18n/locale";
import { translator } from "@/lib/platform/i18n/translate";

const KEYS = [
  "alt",
  "pending",
  "scanned",
  "approved",
  "denied",
  "expired",
  "failed",
  "refused",
  "renew",
  "open",
] as const;

export type QrWords = Record<(typeof KEYS)[number], string>;

export function qrWords(locale: Locale): QrWords {
  const t = translator(locale);
  return Object.fromEntries(KEYS.map((key) => [key, t(`qr.${key}`)])) as QrWords;
}
