import { CompiledQuery } from 'kysely';
import { inBatches, ROWS_PER_INSERT } from './batches.ts';
import type { Database } from './database.ts';

export interface InsertOptions<Row> {
  /** The columns of a unique key. A stored row that has the same values in them is replaced. */
  replacingBy?: (keyof Row & string)[];
}

const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;

/**
 * Inserts any number of rows, all with the columns of the first. It is several times as fast as
 * the query builder, which makes objects for every value. Use a transaction.
 */
export async function insertAll<Row extends object>(
  db: Database,
  table: string,
  rows: readonly Row[],
  { replacingBy }: InsertOptions<Row> = {},
): Promise<void> {
  const columns = Object.keys(rows[0] ?? {}) as (keyof Row & string)[];
  const head = `insert into ${quoted(table)} (${columns.map(quoted)}) values`;
  const tail = replacingBy ? replacement(replacingBy, columns) : '';
  const statementFor = (count: number) =>
    `${head} ${placeholders(db, count, columns.length)} ${tail}`;

  const statements = new Map<number, string>();
  for (const batch of inBatches(rows, ROWS_PER_INSERT)) {
    const statement = statements.get(batch.length) ?? statementFor(batch.length);
    statements.set(batch.length, statement);
    const values: unknown[] = [];
    for (const row of batch) for (const column of columns) values.push(row[column]);
    await db.query().executeQuery(CompiledQuery.raw(statement, values));
  }
}

function placeholders({ dialect }: Database, rows: number, columns: number): string {
  const all = Array.from({ length: rows * columns }, (_, index) => dialect.placeholder(index));
  return inBatches(all, columns)
    .map((row) => `(${row})`)
    .join();
}

function replacement(key: string[], columns: string[]): string {
  const others = columns.filter((column) => !key.includes(column)).map(quoted);
  const action = `update set ${others.map((column) => `${column} = excluded.${column}`)}`;
  return `on conflict (${key.map(quoted)}) do ${others.length > 0 ? action : 'nothing'}`;
}
