import { hash } from 'node:crypto';
import { sql } from 'kysely';
import type { Database } from '../storage/database.ts';

type Row = Record<string, unknown>;

/** A table of the PostgreSQL database that is being filled. */
export interface Table {
  name: string;
  columns: { name: string; isBoolean: boolean }[];
  hasSerialKey: boolean;
}

const MAX_PARAMETERS = 20_000;
const MAX_ROWS = 1000;

/** Each table after those that it refers to. */
export async function tablesInOrder(postgres: Database): Promise<Table[]> {
  const columns = await postgres.rows<{
    table: string;
    name: string;
    type: string;
    identity: string;
  }>(sql`
    select table_name as "table", column_name as name, data_type as type, is_identity as identity
    from information_schema.columns where table_schema = current_schema() order by table_name, ordinal_position`);
  const references = await postgres.rows<{ child: string; parent: string }>(sql`
    select conrelid::regclass::text as child, confrelid::regclass::text as parent from pg_constraint where contype = 'f'`);

  const byTable = Map.groupBy(columns, (column) => column.table);
  const seen = new Set<string>();
  function parentsFirst(name: string): Table[] {
    const own = byTable.get(name);
    if (!own || seen.has(name)) return [];
    seen.add(name);
    const parents = references
      .filter(({ child }) => child === name)
      .flatMap(({ parent }) => parentsFirst(parent));
    const described = own.map((column) => ({
      name: column.name,
      isBoolean: column.type === 'boolean',
    }));
    const hasSerialKey = own.some((column) => column.name === 'id' && column.identity === 'YES');
    return [...parents, { name, columns: described, hasSerialKey }];
  }
  return [...byTable.keys()].flatMap(parentsFirst);
}

/** Copies a table from SQLite, then reads it back. Gives its number of rows, or undefined if they differ. */
export async function copyTable(
  from: Database,
  to: Database,
  table: Table,
): Promise<number | undefined> {
  const sent = new RowDigest(table);
  for await (const rows of sqliteRows(from, table)) {
    const tuples = rows.map((row) => sql`(${sql.join(valuesOf(row, table))})`);
    await to.rows(
      sql`insert into ${sql.table(table.name)} (${columnList(table)}) values ${sql.join(tuples)}`,
    );
    sent.add(rows);
  }
  if (table.hasSerialKey) await keepSerialKey(from, to, table.name);

  const stored = new RowDigest(table);
  await to.rows(
    sql`declare copied cursor for select ${columnList(table)} from ${sql.table(table.name)}`,
  );
  const nextRows = () => to.rows<Row>(sql`fetch ${sql.lit(MAX_ROWS)} from copied`);
  for (let rows = await nextRows(); rows.length > 0; rows = await nextRows()) stored.add(rows);
  await to.rows(sql`close copied`);
  return stored.count === sent.count && stored.sum === sent.sum ? sent.count : undefined;
}

async function* sqliteRows(db: Database, table: Table): AsyncGenerator<Row[]> {
  const limit = Math.min(MAX_ROWS, Math.floor(MAX_PARAMETERS / table.columns.length));
  const key = await sqliteKeyOf(db, table);
  const order = sql.join(key.map((name) => sql.id(name)));
  const keyColumns = key.map((name) => sql`${sql.id(name)} as ${sql.id(name)}`);
  const after = (last?: Row) =>
    db.rows<Row>(sql`
      select ${sql.join(keyColumns)}, ${columnList(table)} from ${sql.table(table.name)}
      where ${last ? sql`(${order}) > (${sql.join(key.map((name) => last[name]))})` : sql`true`}
      order by ${order} limit ${limit}`);
  for (let rows = await after(); rows.length > 0; rows = await after(rows.at(-1))) yield rows;
}

/** The columns in whose order SQLite keeps a table. */
async function sqliteKeyOf(db: Database, { name }: Table): Promise<string[]> {
  const columns = await db.rows<{ name: string }>(sql`
    select info.name from pragma_table_list(${name}) as list, pragma_table_info(${name}) as info
    where list.wr and info.pk > 0 order by info.pk`);
  return columns.length > 0 ? columns.map((column) => column.name) : ['rowid'];
}

/** The ids of rows that were deleted must not come back, since old links still name them. */
async function keepSerialKey(from: Database, to: Database, table: string): Promise<void> {
  const [last] = await from.rows<{ seq: number }>(
    sql`select seq from sqlite_sequence where name = ${table} and seq > 0`,
  );
  if (last) await to.rows(sql`select setval(pg_get_serial_sequence(${table}, 'id'), ${last.seq})`);
}

function columnList({ columns }: Table) {
  return sql.join(columns.map(({ name }) => sql.id(name)));
}

function valuesOf(row: Row, { columns }: Table): unknown[] {
  return columns.map(({ name, isBoolean }) =>
    isBoolean && row[name] !== null ? Boolean(row[name]) : row[name],
  );
}

/** A checksum of rows that does not depend on their order. */
class RowDigest {
  count = 0;
  sum = 0n;
  readonly #table: Table;

  constructor(table: Table) {
    this.#table = table;
  }

  add(rows: Row[]): void {
    this.count += rows.length;
    for (const row of rows)
      this.sum += BigInt(`0x${hash('sha1', JSON.stringify(valuesOf(row, this.#table)))}`);
  }
}
