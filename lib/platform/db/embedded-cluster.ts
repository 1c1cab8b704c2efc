import { readFileSync } from "node:fs";
import { dataPath, keptFile } from "../config/data-dir";
import { newSecret } from "../crypto/secrets";

export const CLUSTER_USER = "logi";

export function clusterPath(...parts: string[]): string {
  return dataPath("postgres", ...parts);
}

export function clusterPassword(): string {
  return keptFile("postgres.password", newSecret);
}

export interface PostmasterFile {
  pid: number;
  port: number;
  ready: boolean;
}

/** What the embedded PostgreSQL last wrote of itself. After a crash it names a process that is gone. */
export function readPostmasterFile(): PostmasterFile | undefined {
  try {
    const lines = readFileSync(clusterPath("postmaster.pid"), "utf8").split("\n");
    return { pid: Number(lines[0]), port: Number(lines[3]), ready: lines[7]?.trim() === "ready" };
  } catch {
    return undefined;
  }
}

export function clusterUrl(port: number): string {
  return `postgres://${CLUSTER_USER}:${clusterPassword()}@127.0.0.1:${port}/postgres?sslmode=disable`;
}
