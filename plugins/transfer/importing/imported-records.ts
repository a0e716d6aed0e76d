// Remembers which records became which entries. That is how a second import of a file adds nothing,
// even after the entries have been edited beyond recognition.

import { hash } from 'node:crypto';
import type { Database, Kysely } from 'rubric-cms';
import type { ImportRecord } from './import-format.ts';

interface Tables {
  imported_records: { fingerprint: string; entry_id: number };
}

export async function createImportedRecords({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('imported_records')
    .addColumn('fingerprint', 'text', (column) => column.primaryKey().notNull())
    .addColumn('entry_id', 'integer', (column) =>
      column.notNull().references('entries.id').onDelete('cascade'),
    )
    .execute();
  await schema
    .createIndex('imported_records_by_entry')
    .on('imported_records')
    .column('entry_id')
    .execute();
}

/** Stored, so what goes into it must never change. */
export function fingerprintOf({ entry, sourceId }: ImportRecord, ownerId: number): string {
  const tags = entry.tags?.map(({ name, value }) => [name, value]);
  const content = [
    ownerId,
    entry.id ?? sourceId,
    entry.uri,
    entry.title,
    entry.description,
    entry.body,
    tags,
    entry.created,
  ];
  return hash('sha256', JSON.stringify(content), 'base64url').slice(0, 27);
}

export async function knownFingerprints(
  db: Database,
  fingerprints: string[],
): Promise<Set<string>> {
  if (fingerprints.length === 0) return new Set();
  const rows = await db
    .query<Tables>()
    .selectFrom('imported_records')
    .select('fingerprint')
    .where('fingerprint', 'in', fingerprints)
    .execute();
  return new Set(rows.map((row) => row.fingerprint));
}

export async function rememberRecords(
  db: Database,
  rows: Tables['imported_records'][],
): Promise<void> {
  if (rows.length === 0) return;
  await db
    .query<Tables>()
    .insertInto('imported_records')
    .values(rows)
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}
