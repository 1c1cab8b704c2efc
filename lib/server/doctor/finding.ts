import { setTimeout as sleep } from "node:timers/promises";

/** For one connection and its few questions. */
export const PATIENCE_MS = 5000;

export interface Finding {
  check: string;
  status: "ok" | "warn" | "fail";
  detail: string;
  fix?: string;
}

export const ok = (check: string, detail: string): Finding => ({ check, status: "ok", detail });
export const warn = (check: string, detail: string, fix: string): Finding => ({ check, status: "warn", detail, fix });
export const fail = (check: string, detail: string, fix: string): Finding => ({ check, status: "fail", detail, fix });

/** The work is left running; the command ends the process. */
export function inTime<T>(work: Promise<T>): Promise<T> {
  const late = sleep(PATIENCE_MS).then(() => Promise.reject(new Error(`no answer in ${PATIENCE_MS / 1000} seconds`)));
  return Promise.race([work, late]);
}
