export const LOCALES = ["en", "ko"] as const;
export type Locale = (typeof LOCALES)[number];

/** The first of some language tags that logi speaks. */
export function firstSupported(tags: readonly string[]): Locale | undefined {
  const languages = tags.map((tag) => tag.trim().toLowerCase().split(/[-_]/)[0]);
  return languages.map((language) => LOCALES.find((locale) => locale === language)).find(Boolean);
}

export function chooseLocale(acceptLanguage: string | null): Locale {
  const ranked = (acceptLanguage ?? "")
    .split(",")
    .map((entry) => ({ tag: entry.split(";")[0] ?? "", weight: Number(/;\s*q=([\d.]+)/i.exec(entry)?.[1] ?? 1) }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight);
  return firstSupported(ranked.map(({ tag }) => tag)) ?? "en";
}
