import type { Engine } from './engine.ts';
import { SqliteEngine } from './sqlite-engine.ts';

export const SQLITE_FILE_NAME = 'site.db';

export function isPostgresUrl(location: string): boolean {
  return /^postgres(ql)?:\/\//.test(location) && URL.canParse(location);
}

/** `location` is a PostgreSQL URL or the name of an SQLite file. A write waits `timeout` seconds for its turn. */
export async function openEngine(location: string, timeout = 15): Promise<Engine> {
  if (!isPostgresUrl(location)) return new SqliteEngine(location, timeout * 1000);
  const { PostgresEngine } = await import('./postgres-engine.ts');
  return new PostgresEngine(location, Math.ceil(timeout * 1000));
}

/** Fit for a message: a URL loses its password and its options. */
export function describeLocation(location: string): string {
  if (!isPostgresUrl(location)) return location;
  const { protocol, host, pathname } = new URL(location);
  return `${protocol}//${host}${pathname}`;
}
