export const MINUTE = 60;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Stored times are whole seconds since the Unix epoch. */
export function now(): number {
  return Math.floor(Date.now() / 1000);
}

/** `2004-02-01T00:00:00Z` */
export function isoTime(seconds: number): string {
  return new Date(seconds * 1000).toISOString().replace('.000Z', 'Z');
}
