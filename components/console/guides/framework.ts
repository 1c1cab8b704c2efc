import type { LucideIcon } from "lucide-react";

export interface GuideValues {
  issuer: string;
  embed: string;
  clientId: string;
  /** The real one just after it was made, else a placeholder. */
  clientSecret: string;
  redirectUri: string;
  scope: string;
  /** Random, for the app's own cookies. */
  sessionSecret: string;
}

export interface GuideStep {
  title: string;
  body?: string;
  /** By the name of the file, or under "Terminal". */
  code?: Record<string, string>;
  values?: Record<string, string>;
}

export interface Framework {
  id: string;
  title: string;
  body: string;
  icon: LucideIcon;
  /** Undefined if either will do. */
  clientType?: "confidential" | "public";
  /** The redirect URI's origin must be a widget origin too. */
  isFramed?: boolean;
  redirectUri: string;
  /** What the framework needs of a redirect URI. */
  uriShape: RegExp;
  uriHint: string;
  steps: (values: GuideValues) => GuideStep[];
}

export const quote = JSON.stringify;

export function portOf(uri: string): string {
  return URL.parse(uri)?.port || "4000";
}

/** openid-client refuses plain http unless it is told that this is meant. */
export function discoveryOptions(issuer: string): string {
  return issuer.startsWith("http:")
    ? "\n  // Only because this issuer is plain http.\n  { execute: [client.allowInsecureRequests] },"
    : "";
}
