import { type ColumnDefinitionNode, PostgresQueryCompiler, sql } from 'kysely';
import type { Dialect } from './dialect.ts';

/** Gives migrations' columns SQLite's meaning: integers have 64 bits, and text sorts by code point. */
export class PortableCompiler extends PostgresQueryCompiler {
  protected override visitColumnDefinition(node: ColumnDefinitionNode): void {
    const types: Record<string, string> = {
      integer: 'bigint',
      text: 'text collate "C"',
      blob: 'bytea',
    };
    const type = 'dataType' in node.dataType ? types[String(node.dataType.dataType)] : undefined;
    super.visitColumnDefinition(
      type ? { ...node, dataType: sql.raw(type).toOperationNode() } : node,
    );
  }
}

export const postgresDialect: Dialect = {
  name: 'PostgreSQL',
  placeholder: (index) => `$${index + 1}`,

  serialKey: (column) => column.generatedByDefaultAsIdentity().primaryKey(),

  async advanceSerialKey(db, table) {
    await sql`
      select setval(name, greatest(pg_sequence_last_value(name), (select max(id) from ${sql.table(table)})))
      from cast(pg_get_serial_sequence(${table}, 'id') as regclass) as name`.execute(db);
  },

  inKeyOrder: (table) => table,

  async createSubstringIndex(db, { table, column }) {
    await sql`create extension if not exists pg_trgm`.execute(db);
    await sql`create index ${sql.id(`${table}_trigrams`)} on ${sql.table(table)}
      using gin (${sql.ref(column)} gin_trgm_ops)`.execute(db);
  },

  keysContaining({ table, key, column }, text) {
    const pattern = `%${text.replace(/[\\%_]/g, '\\$&')}%`;
    return sql`select ${sql.ref(key)} from ${sql.table(table)} where ${sql.ref(column)} like ${pattern}`;
  },

  contains: (column, text) => sql`strpos(${sql.ref(column)}, ${text}) > 0`,

  merge({ runs, order, rows }) {
    const heads = runs.map((run) => sql`(${run} order by ${order} limit ${rows})`);
    return sql`select * from (${sql.join(heads, sql` union all `)}) as merged order by ${order}`;
  },
};
