import type { ColumnDefinitionBuilder, Dialect, Kysely, Migration } from 'rubric-cms';

const required = (column: ColumnDefinitionBuilder) => column.notNull();
const goesWith = (table: string) => (column: ColumnDefinitionBuilder) =>
  column.notNull().references(`${table}.id`).onDelete('cascade');

async function createBlogs({ schema }: Kysely<unknown>, dialect: Dialect): Promise<void> {
  await schema
    .createTable('blogs')
    .addColumn('id', 'integer', dialect.serialKey)
    .addColumn('slug', 'text', (column) => column.notNull().unique())
    .addColumn('name', 'text', required)
    .addColumn('description', 'text', required)
    .addColumn('language', 'text')
    .addColumn('time_zone', 'text')
    .addColumn('address', 'text')
    .addColumn('tags', 'text', required)
    .addColumn('settings', 'text', required)
    .execute();
  await schema
    .createTable('blog_members')
    .addColumn('user_id', 'integer', goesWith('users'))
    .addColumn('blog_id', 'integer', goesWith('blogs'))
    .addColumn('role', 'text', required)
    .addPrimaryKeyConstraint('blog_members_key', ['user_id', 'blog_id'])
    .execute();
  await schema
    .createTable('blog_uploads')
    .addColumn('id', 'integer', dialect.serialKey)
    .addColumn('blog_id', 'integer', goesWith('blogs'))
    .addColumn('user_id', 'integer', (column) => column.references('users.id').onDelete('set null'))
    .addColumn('name', 'text', required)
    .addColumn('size', 'integer', required)
    .addUniqueConstraint('blog_uploads_by_name', ['blog_id', 'name'])
    .execute();
}

async function createPosts({ schema }: Kysely<unknown>, dialect: Dialect): Promise<void> {
  await dialect
    .inKeyOrder(schema.createTable('blog_slugs'))
    .addColumn('entry_id', 'integer', goesWith('entries'))
    .addColumn('blog_id', 'integer', goesWith('blogs'))
    .addColumn('slug', 'text', required)
    .addPrimaryKeyConstraint('blog_slugs_key', ['entry_id', 'blog_id'])
    .addUniqueConstraint('blog_slugs_by_slug', ['blog_id', 'slug'])
    .execute();
  await schema
    .createTable('post_details')
    .addColumn('entry_id', 'integer', (column) => goesWith('entries')(column.primaryKey()))
    .addColumn('is_page', 'boolean', required)
    .addColumn('allow_comments', 'boolean', required)
    .addColumn('wanted_slug', 'text')
    .addColumn('ping_urls', 'text', required)
    .execute();
  await schema
    .createTable('post_revisions')
    .addColumn('id', 'integer', dialect.serialKey)
    .addColumn('entry_id', 'integer', goesWith('entries'))
    .addColumn('saved', 'bigint', required)
    .addColumn('content', 'text', required)
    .execute();
  await schema
    .createIndex('post_revisions_by_entry')
    .on('post_revisions')
    .column('entry_id')
    .execute();
}

async function createCatalog({ schema }: Kysely<unknown>, dialect: Dialect): Promise<void> {
  await schema
    .createTable('blog_placements')
    .addColumn('blog_id', 'integer', goesWith('blogs'))
    .addColumn('entry_id', 'integer', required)
    .addColumn('placement', 'text', required)
    .addPrimaryKeyConstraint('blog_placements_key', ['blog_id', 'entry_id'])
    .execute();
  await dialect
    .inKeyOrder(schema.createTable('blog_listings'))
    .addColumn('blog_id', 'integer', goesWith('blogs'))
    .addColumn('list', 'text', required)
    .addColumn('position', 'integer', required)
    .addColumn('created', 'bigint', required)
    .addColumn('entry_id', 'integer', required)
    .addColumn('label', 'text', required)
    .addPrimaryKeyConstraint('blog_listings_key', ['blog_id', 'list', 'position'])
    .execute();
  await schema
    .createIndex('blog_listings_by_time')
    .on('blog_listings')
    .columns(['blog_id', 'list', 'created', 'entry_id', 'position'])
    .execute();
}

export const migrations: Migration[] = [createBlogs, createPosts, createCatalog];
