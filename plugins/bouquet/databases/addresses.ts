import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { failed, failure, type Result, type Rubric } from 'rubric-cms';

/** The password is kept apart, so that the rest can be shown and written down. */
export type Address =
  { kind: 'sqlite'; location: string } | { kind: 'postgres'; location: string; password?: string };

/** The one place that knows where the site's own database is. */
export function siteAddress(site: Rubric): Result<Address> {
  return parseAddress(site.config.database_url ?? 'site.db', site.dataDir);
}

export function isSiteAddress(site: Rubric, address: Address): boolean {
  const own = siteAddress(site);
  return !failed(own) && identityOf(own) === identityOf(address);
}

function identityOf({ kind, location }: Address): string {
  if (kind === 'sqlite') return existsSync(location) ? realpathSync(location) : location;
  const { hostname, port, pathname } = new URL(location);
  return `${hostname}:${port || 5432}${pathname}`;
}

/** Reads a file name or a URL. Its failures never repeat the text, which may hold a password. */
export function parseAddress(text: string, directory: string): Result<Address> {
  if (/^postgres(ql)?:/i.test(text)) return parsePostgresUrl(text);
  if (/^file:\/\//i.test(text)) return parseFileUrl(text);
  const file = text.replace(/^(sqlite3?|file):(\/\/)?/i, '');
  const scheme = /^([a-z][\w+.:-]*):\/\//i.exec(file)?.[1];
  if (scheme) return failure('Only SQLite and PostgreSQL can be searched, not “[_1]”.', scheme);
  return { kind: 'sqlite', location: resolve(directory, file) };
}

function parseFileUrl(text: string): Result<Address> {
  try {
    return { kind: 'sqlite', location: fileURLToPath(text) };
  } catch {
    return malformedUrl();
  }
}

function parsePostgresUrl(text: string): Result<Address> {
  const url = URL.parse(text);
  // An unencoded / ? or # in a password pushes the rest of it, and the @, beyond the host.
  const isTorn = /@/.test(`${url?.pathname}${url?.hash}`) || /^\?[^=]*@/.test(url?.search ?? '');
  if (!url || isTorn) return malformedUrl();

  let password: string;
  try {
    password = url.searchParams.get('password') ?? decodeURIComponent(url.password);
  } catch {
    return malformedUrl();
  }
  url.password = '';
  for (const name of ['password', 'sslpassword']) url.searchParams.delete(name);
  return { kind: 'postgres', location: url.href, password: password || undefined };
}

function malformedUrl() {
  return failure(
    'The database’s URL is malformed. Special characters in a password must be percent-encoded.',
  );
}
