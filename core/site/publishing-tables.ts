import type { ColumnDefinitionBuilder, Kysely } from 'kysely';
import type { Dialect } from '../storage/dialect.ts';

const required = (column: ColumnDefinitionBuilder) => column.notNull();

export async function createPublishing(
  { schema }: Kysely<unknown>,
  dialect: Dialect,
): Promise<void> {
  await schema
    .createTable('publications')
    .addColumn('name', 'text', (column) => column.primaryKey().notNull())
    .addColumn('fingerprint', 'text')
    .addColumn('done', 'integer')
    .addColumn('total', 'integer')
    .addColumn('error', 'text')
    .execute();
  await schema
    .createTable('publishing_queue')
    .addColumn('id', 'integer', dialect.serialKey)
    .addColumn('publication', 'text', required)
    .addColumn('kind', 'text', required)
    .addColumn('key', 'text', required)
    .execute();
  await dialect
    .inKeyOrder(schema.createTable('published_files'))
    .addColumn('publication', 'text', required)
    .addColumn('path', 'text', required)
    .addColumn('source', 'text', required)
    .addPrimaryKeyConstraint('published_files_key', ['publication', 'path'])
    .execute();
  await schema
    .createIndex('published_files_by_source')
    .on('published_files')
    .columns(['publication', 'source', 'path'])
    .execute();
  await schema
    .createTable('trackbacks')
    .addColumn('subject', 'text', required)
    .addColumn('url', 'text', required)
    .addColumn('sent', 'bigint')
    .addPrimaryKeyConstraint('trackbacks_key', ['subject', 'url'])
    .execute();
}
