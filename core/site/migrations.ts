import type { ColumnDefinitionBuilder, Kysely } from 'kysely';
import type { Dialect } from '../storage/dialect.ts';
import type { Migration } from '../storage/migrations.ts';

const required = (column: ColumnDefinitionBuilder) => column.notNull();
const primaryKey = (column: ColumnDefinitionBuilder) => column.primaryKey().notNull();
const goesWithUser = (column: ColumnDefinitionBuilder) =>
  column.references('users.id').onDelete('cascade');

async function createAccounts({ schema }: Kysely<unknown>, dialect: Dialect): Promise<void> {
  await schema
    .createTable('users')
    .addColumn('id', 'integer', dialect.serialKey)
    .addColumn('name', 'text', required)
    .addColumn('name_key', 'text', (column) => column.notNull().unique())
    .addColumn('email', 'text', required)
    .addColumn('role', 'text', required)
    .addColumn('verified', 'boolean', required)
    .addColumn('disabled', 'boolean', required)
    .addColumn('language', 'text')
    .addColumn('time_zone', 'text')
    .addColumn('created', 'bigint', required)
    .execute();
  await schema
    .createTable('passwords')
    .addColumn('user_id', 'integer', (column) => goesWithUser(column.primaryKey()))
    .addColumn('hash', 'text', required)
    .execute();
  await schema
    .createTable('codes')
    .addColumn('id', 'integer', dialect.serialKey)
    .addColumn('hash', 'text', required)
    .addColumn('purpose', 'text', required)
    .addColumn('user_id', 'integer', goesWithUser)
    .addColumn('expires', 'bigint', required)
    .execute();
  await schema
    .createTable('sessions')
    .addColumn('id_hash', 'text', primaryKey)
    .addColumn('user_id', 'integer', goesWithUser)
    .addColumn('data', 'text', required)
    .addColumn('expires', 'bigint', required)
    .execute();
  await schema.createIndex('sessions_by_user').on('sessions').column('user_id').execute();
}

async function createHousekeeping({ schema }: Kysely<unknown>, dialect: Dialect): Promise<void> {
  await schema
    .createTable('settings')
    .addColumn('key', 'text', primaryKey)
    .addColumn('value', 'text', required)
    .execute();
  await schema
    .createTable('activity_log')
    .addColumn('id', 'integer', dialect.serialKey)
    .addColumn('created', 'bigint', required)
    .addColumn('level', 'text', required)
    .addColumn('class', 'text', required)
    .addColumn('category', 'text')
    .addColumn('message', 'text', required)
    .addColumn('params', 'text', required)
    .addColumn('words', 'text', required)
    .addColumn('metadata', 'text')
    .addColumn('username', 'text')
    .addColumn('ip', 'text')
    .execute();
  await schema
    .createTable('jobs')
    .addColumn('id', 'integer', dialect.serialKey)
    .addColumn('kind', 'text', required)
    .addColumn('payload', 'text', required)
    .addColumn('due', 'bigint')
    .addColumn('attempts', 'integer', required)
    .addColumn('last_error', 'text')
    .execute();
  await schema.createIndex('jobs_by_due').on('jobs').columns(['due', 'id']).execute();
  await schema
    .createTable('task_runs')
    .addColumn('key', 'text', primaryKey)
    .addColumn('last_run', 'bigint', required)
    .addColumn('last_error', 'text')
    .execute();
  await schema
    .createTable('rate_limits')
    .addColumn('counter', 'text', primaryKey)
    .addColumn('used', 'integer', required)
    .addColumn('expires', 'bigint', required)
    .execute();
  await schema
    .createTable('locks')
    .addColumn('name', 'text', primaryKey)
    .addColumn('holder', 'text', required)
    .addColumn('expires', 'bigint', required)
    .execute();
}

async function createApiTokens({ schema }: Kysely<unknown>, dialect: Dialect): Promise<void> {
  await schema
    .createTable('api_tokens')
    .addColumn('id', 'integer', dialect.serialKey)
    .addColumn('user_id', 'integer', (column) => goesWithUser(column.notNull()))
    .addColumn('name', 'text', required)
    .addColumn('hash', 'text', (column) => column.notNull().unique())
    .addColumn('created', 'bigint', required)
    .addColumn('last_used', 'bigint')
    .execute();
}

export const kernelMigrations: Migration[] = [createAccounts, createHousekeeping, createApiTokens];
