import { type Kysely, sql } from 'kysely';
import { FailureError, failure } from '../errors/failure.ts';
import type { Database } from './database.ts';
import type { Dialect } from './dialect.ts';

/** One step of a schema. Its place in its owner's list is its version, so a list only grows. */
export type Migration = (db: Kysely<unknown>, dialect: Dialect) => Promise<void>;

/** The database was written by a later version of the program. */
export class NewerSchemaError extends FailureError {}

interface Tables {
  schema_versions: { owner: string; version: number };
}

/**
 * Applies the steps that the database lacks, all or none, under the write lock.
 * `beforeUpgrade` runs first if they will change tables that exist.
 */
export async function migrate(
  db: Database,
  owner: string,
  steps: Migration[],
  beforeUpgrade?: (version: number) => Promise<void>,
): Promise<void> {
  const pendingFrom = async () => {
    const version = await schemaVersion(db, owner);
    if (version > steps.length) throw newerSchemaError(owner, version, steps.length);
    return version;
  };
  if ((await pendingFrom()) === steps.length) return;

  await db.transaction(async () => {
    // Read again under the lock: another process may have been migrating.
    const version = await pendingFrom();
    if (version > 0 && version < steps.length) await beforeUpgrade?.(version);
    for (const step of steps.slice(version)) await step(db.query(), db.dialect);
    await db
      .query<Tables>()
      .insertInto('schema_versions')
      .values({ owner, version: steps.length })
      .onConflict((conflict) => conflict.column('owner').doUpdateSet({ version: steps.length }))
      .execute();
  });
}

/** Makes the table of versions, if the database is new. It writes nothing otherwise. */
export async function prepareForMigrations(db: Database): Promise<void> {
  const exists = await db.rows(sql`select 1 from schema_versions limit 1`).then(
    () => true,
    () => false,
  );
  if (!exists) await db.transaction(() => createVersionTable(db));
}

export async function createVersionTable(db: Database): Promise<void> {
  await db
    .query()
    .schema.createTable('schema_versions')
    .ifNotExists()
    .addColumn('owner', 'text', (column) => column.primaryKey())
    .addColumn('version', 'integer', (column) => column.notNull())
    .execute();
}

export async function schemaVersions(db: Database): Promise<Map<string, number>> {
  const rows = await db.query<Tables>().selectFrom('schema_versions').selectAll().execute();
  return new Map(rows.map(({ owner, version }) => [owner, version]));
}

export async function schemaVersion(db: Database, owner: string): Promise<number> {
  return (await schemaVersions(db)).get(owner) ?? 0;
}

function newerSchemaError(owner: string, stored: number, known: number): NewerSchemaError {
  return new NewerSchemaError(
    failure(
      'The database has schema version [_1] of “[_2]”, but this program knows only [_3]. Upgrade the program.',
      stored,
      owner,
      known,
    ),
  );
}
