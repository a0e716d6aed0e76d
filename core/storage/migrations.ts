import type { Kysely } from 'kysely';
import { FailureError, failure } from '../errors/failure.ts';
import type { Database } from './database.ts';
import type { Dialect } from './dialect.ts';

/** One step of a schema. Its place in its owner's list is its version, so a list only grows. */
export type Migration = (db: Kysely<unknown>, dialect: Dialect) => Promise<void>;

interface Tables {
  schema_versions: { owner: string; version: number };
}

/** Applies the steps that the database lacks, all or none. */
export async function migrate(db: Database, owner: string, steps: Migration[]): Promise<void> {
  await db
    .query()
    .schema.createTable('schema_versions')
    .ifNotExists()
    .addColumn('owner', 'text', (column) => column.primaryKey())
    .addColumn('version', 'integer', (column) => column.notNull())
    .execute();
  if ((await schemaVersion(db, owner)) === steps.length) return;

  await db.transaction(async () => {
    // Read again under the write lock: another process may have been migrating.
    const version = await schemaVersion(db, owner);
    if (version > steps.length) throw newerSchemaError(owner, version, steps.length);
    for (const step of steps.slice(version)) await step(db.query(), db.dialect);
    await db
      .query<Tables>()
      .insertInto('schema_versions')
      .values({ owner, version: steps.length })
      .onConflict((conflict) => conflict.column('owner').doUpdateSet({ version: steps.length }))
      .execute();
  });
}

export async function schemaVersion(db: Database, owner: string): Promise<number> {
  const row = await db
    .query<Tables>()
    .selectFrom('schema_versions')
    .select('version')
    .where('owner', '=', owner)
    .executeTakeFirst();
  return row?.version ?? 0;
}

function newerSchemaError(owner: string, stored: number, known: number): FailureError {
  return new FailureError(
    failure(
      'The database has schema version [_1] of “[_2]”, but this program knows only [_3]. Upgrade it.',
      stored,
      owner,
      known,
    ),
  );
}
