import { config, type HostRole } from "../config/config";
import { processWide } from "../registry";

const ROLES: HostRole[] = ["api", "start", "embed"];

/** Full hosts first; then bare hostnames, which is what nginx's `$host` passes on. */
const originsByHost = processWide("origins by host", () => {
  const urls = ROLES.map((role) => new URL(config().urls[role]));
  const origins = new Map<string, string>();
  for (const part of ["host", "hostname"] as const) {
    for (const url of urls) if (!origins.has(url[part])) origins.set(url[part], url.origin);
  }
  return origins;
});

/**
 * The configured origin that a request was sent to, if it names one. The headers only choose among the
 * configured URLs, so a forged one gains nothing.
 */
export function configuredOrigin(
  forwardedHost: string | null | undefined,
  host: string | null | undefined,
): string | undefined {
  const find = (name: string | null | undefined): string | undefined =>
    originsByHost().get(name?.toLowerCase().replace(/:(80|443)$/, "") ?? "");
  return find(forwardedHost?.split(",")[0]) ?? find(host);
}

export type Query = Record<string, string | null | undefined>;

/** A path with those of the parameters that have a value. */
export function withQuery(path: string, query: Query): string {
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) if (value) search.set(name, value);
  return search.size > 0 ? `${path}?${search.toString()}` : path;
}

/** Every URL is built from the configured ones, never from the request's. */
export function urlOn(role: HostRole, path: string, query: Query = {}): string {
  return config().urls[role] + withQuery(path, query);
}
