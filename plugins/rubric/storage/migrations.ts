import type { ColumnDefinitionBuilder, Dialect, Kysely, Migration } from 'rubric-cms';

const required = (column: ColumnDefinitionBuilder) => column.notNull();
const goesWithEntry = (column: ColumnDefinitionBuilder) =>
  column.notNull().references('entries.id').onDelete('cascade');

async function createEntries({ schema }: Kysely<unknown>, dialect: Dialect): Promise<void> {
  await schema
    .createTable('entries')
    .addColumn('id', 'integer', dialect.serialKey)
    .addColumn('user_id', 'integer', (column) => column.notNull().references('users.id'))
    .addColumn('audience', 'integer', required)
    .addColumn('listed', 'boolean', required)
    .addColumn('repeated', 'boolean', required)
    .addColumn('status', 'text', required)
    .addColumn('created', 'bigint', required)
    .addColumn('modified', 'bigint', required)
    .addColumn('uri_hash', 'text')
    .addColumn('loose_hash', 'text')
    .addColumn('uri', 'text')
    .addColumn('title', 'text', required)
    .addColumn('description', 'text')
    .addColumn('body', 'text')
    .execute();

  // Each gives one audience's entries in order, so that a page is read and never sorted.
  const indexes = {
    entries_by_time: ['audience', 'listed', 'created', 'id', 'repeated'],
    entries_by_change: ['audience', 'listed', 'modified', 'id'],
    entries_by_user: ['user_id', 'audience', 'listed', 'created', 'id'],
    entries_by_link: ['uri_hash', 'audience', 'listed', 'created', 'id'],
  };
  for (const [name, columns] of Object.entries(indexes)) {
    await schema.createIndex(name).on('entries').columns(columns).execute();
  }
  await schema
    .createIndex('entries_by_similar_link')
    .on('entries')
    .columns(['loose_hash', 'user_id'])
    .execute();
}

async function createTags({ schema }: Kysely<unknown>, dialect: Dialect): Promise<void> {
  await schema
    .createTable('entry_tags')
    .addColumn('entry_id', 'integer', goesWithEntry)
    .addColumn('key', 'text', required)
    .addColumn('name', 'text', required)
    .addColumn('value', 'text')
    .addColumn('value_key', 'text')
    .addColumn('position', 'integer', required)
    .addColumn('user_id', 'integer', required)
    .addColumn('audience', 'integer', required)
    .addColumn('listed', 'boolean', required)
    .addColumn('created', 'bigint', required)
    .addPrimaryKeyConstraint('entry_tags_key', ['entry_id', 'key'])
    .$call(dialect.inKeyOrder)
    .execute();
  await schema
    .createIndex('entry_tags_by_time')
    .on('entry_tags')
    .columns(['key', 'audience', 'listed', 'created', 'entry_id', 'user_id'])
    .execute();
}

async function createSearchAndCounts(db: Kysely<unknown>, dialect: Dialect): Promise<void> {
  await db.schema
    .createTable('entry_texts')
    .addColumn('entry_id', 'integer', (column) => goesWithEntry(column.primaryKey()))
    .addColumn('words', 'text', required)
    .addColumn('title', 'text', required)
    .addColumn('description', 'text', required)
    .addColumn('body', 'text', required)
    .execute();
  await dialect.createSubstringIndex(db, {
    table: 'entry_texts',
    key: 'entry_id',
    column: 'words',
  });

  await db.schema
    .createTable('entry_counts')
    .addColumn('facet', 'text', required)
    .addColumn('user_id', 'integer', required)
    .addColumn('audience', 'integer', required)
    .addColumn('key', 'text', required)
    .addColumn('total', 'integer', required)
    .addPrimaryKeyConstraint('entry_counts_key', ['facet', 'user_id', 'audience', 'key'])
    .$call(dialect.inKeyOrder)
    .execute();
  await db.schema
    .createIndex('entry_counts_by_total')
    .on('entry_counts')
    .columns(['facet', 'user_id', 'audience', 'total', 'key'])
    // Always true. It keeps the index from queries for one key, which SQLite would answer by scanning it.
    .where('total', '>', 0)
    .execute();
}

export const migrations: Migration[] = [createEntries, createTags, createSearchAndCounts];
