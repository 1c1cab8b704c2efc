import { createPrivateKey, type KeyObject } from "node:crypto";
import { readFileSync } from "node:fs";
import { errorMessage, OperatorError } from "../operator-error";
import { decodeTextFile } from "../text-file";
import type { Settings } from "./settings";

export interface UpstreamConfig {
  apple: {
    issuer: string;
    web?: { clientId: string; teamId: string; keyId: string; privateKey: KeyObject };
    nativeClientIds: string[];
  };
  google: { issuer: string; web?: { clientId: string; secret: string }; nativeClientIds: string[] };
}

function readKeyFile(path: string): string {
  try {
    // An empty file is a wrong key, not a missing setting.
    return decodeTextFile(readFileSync(path), "The file") || " ";
  } catch (error) {
    throw new OperatorError(`APPLE_PRIVATE_KEY_PATH cannot be read (${errorMessage(error)}).`);
  }
}

/** Dashboards and .env files turn the line breaks of a .p8 into spaces or a written \n. */
export function parseAppleKey(text: string): KeyObject | undefined {
  const base64 = text.replace(/-----[A-Z ]+-----|\\[nr]/g, "").replace(/[\s"']/g, "");
  try {
    const key = createPrivateKey({ key: Buffer.from(base64, "base64"), format: "der", type: "pkcs8" });
    return key.asymmetricKeyDetails?.namedCurve === "prime256v1" ? key : undefined;
  } catch {
    return undefined;
  }
}

function requireTogether(group: Record<string, string | undefined>): void {
  const [given, missing] = [true, false].map((isSet) => Object.keys(group).filter((name) => !!group[name] === isSet));
  if (given?.length && missing?.length) throw new OperatorError(`${given[0]} also needs ${missing.join(" and ")}.`);
}

function appleWeb(settings: Settings): UpstreamConfig["apple"]["web"] {
  const { APPLE_WEB_SERVICES_ID, APPLE_TEAM_ID, APPLE_KEY_ID, APPLE_PRIVATE_KEY_PATH: path } = settings;
  const APPLE_PRIVATE_KEY = settings.APPLE_PRIVATE_KEY ?? (path && readKeyFile(path));
  requireTogether({ APPLE_WEB_SERVICES_ID, APPLE_TEAM_ID, APPLE_KEY_ID, APPLE_PRIVATE_KEY });
  if (!APPLE_WEB_SERVICES_ID || !APPLE_TEAM_ID || !APPLE_KEY_ID || !APPLE_PRIVATE_KEY) return undefined;
  const privateKey = parseAppleKey(APPLE_PRIVATE_KEY);
  const source = settings.APPLE_PRIVATE_KEY ? "APPLE_PRIVATE_KEY" : "The file at APPLE_PRIVATE_KEY_PATH";
  if (!privateKey) throw new OperatorError(`${source} must be the P-256 key of the .p8 file that Apple gave you.`);
  return { clientId: APPLE_WEB_SERVICES_ID, teamId: APPLE_TEAM_ID, keyId: APPLE_KEY_ID, privateKey };
}

export function upstreamConfig(settings: Settings, localMode: boolean): UpstreamConfig {
  for (const name of ["APPLE_ISSUER", "GOOGLE_ISSUER"] as const) {
    if (settings[name] && !localMode) throw new OperatorError(`${name} names a stand-in, and is for local mode only.`);
  }
  const { GOOGLE_WEB_CLIENT_ID: clientId, GOOGLE_WEB_CLIENT_SECRET: secret } = settings;
  requireTogether({ GOOGLE_WEB_CLIENT_ID: clientId, GOOGLE_WEB_CLIENT_SECRET: secret });
  return {
    apple: {
      issuer: settings.APPLE_ISSUER ?? "https://appleid.apple.com",
      web: appleWeb(settings),
      nativeClientIds: settings.APPLE_BUNDLE_IDS ?? [],
    },
    google: {
      issuer: settings.GOOGLE_ISSUER ?? "https://accounts.google.com",
      web: clientId && secret ? { clientId, secret } : undefined,
      nativeClientIds: settings.GOOGLE_NATIVE_CLIENT_IDS ?? [],
    },
  };
}
