// In order: most browsers also name the ones that they descend from.
const BROWSERS = Object.entries({
  Edge: /Edg(e|A|iOS)?\//,
  Opera: /OPR\//,
  Whale: /Whale\//,
  "Samsung Internet": /SamsungBrowser\//,
  Firefox: /Firefox\/|FxiOS\//,
  Chrome: /Chrome\/|CriOS\//,
  Safari: /Safari\//,
});

const SYSTEMS = Object.entries({
  iPhone: /iPhone/,
  iPad: /iPad/,
  Android: /Android/,
  Windows: /Windows/,
  ChromeOS: /CrOS/,
  macOS: /Macintosh/,
  Linux: /Linux/,
});

/** Such as "Firefox, Windows". The words are all ours, so a User-Agent cannot put its own text into a mail. */
export function describeDevice(userAgent: string): string | null {
  const names = [BROWSERS, SYSTEMS].flatMap((known) => known.find(([, sign]) => sign.test(userAgent))?.[0] ?? []);
  return names.join(", ") || null;
}
