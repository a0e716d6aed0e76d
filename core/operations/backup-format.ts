// A backup is a gzipped tar of the site's files, a copy of its database, and a manifest of both.

import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';

export const MANIFEST_NAME = 'rubric-backup.json';
export const BACKUP_FORMAT = 1;

/** Within the archive, the folder of the site's files. */
export const SITE_FOLDER = 'site';

/** Within the archive, the copy of the database, by the name of its dialect. */
export const DUMP_NAMES = { SQLite: 'database.sqlite', PostgreSQL: 'database.pgdump' } as const;

export const manifestSchema = z.object({
  format: z.int(),
  version: z.string(),
  created: z.string(),
  database: z.enum(['SQLite', 'PostgreSQL']),
  /** The SHA-256 of every other file, by its path in the archive. */
  files: z.record(z.string(), z.string()),
});

export type Manifest = z.infer<typeof manifestSchema>;

export async function checksumsOf(folder: string): Promise<Record<string, string>> {
  const checksums: Record<string, string> = {};
  for (const entry of await readdir(folder, { recursive: true, withFileTypes: true })) {
    const file = join(entry.parentPath, entry.name);
    const name = relative(folder, file).replaceAll(sep, '/');
    if (entry.isDirectory() || name === MANIFEST_NAME) continue;
    const hash = createHash('sha256');
    await pipeline(createReadStream(file), hash);
    checksums[name] = hash.digest('hex');
  }
  return checksums;
}
