export const MINUTE = 60;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** The one source of time. SQL gets it as a parameter, so moving `Date.now` moves every lifetime. */
export function now(): Date {
  return new Date(Date.now());
}

export function secondsFromNow(seconds: number): Date {
  return new Date(Date.now() + seconds * 1000);
}

export function secondsUntil(moment: Date): number {
  return Math.ceil((moment.getTime() - Date.now()) / 1000);
}

export function isPast(moment: Date): boolean {
  return moment.getTime() <= Date.now();
}

export function epochSeconds(moment: Date): number {
  return Math.floor(moment.getTime() / 1000);
}
