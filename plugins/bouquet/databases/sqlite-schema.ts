import { sql } from 'rubric-cms';
import type { ForeignKey, Schema, Table } from '../schema/tables.ts';
import { type Connection, DatabaseError } from './connection.ts';

type TableRow = [name: string, kind: Required<Table>['kind'], definition: string];
type ColumnRow = [name: string, type: string, placeInKey: string];
type KeyRow = [id: string, table: string, from: string, to: string | null];

// Shadow tables and statistics are never listed: they hold pieces of other tables' values.
const TABLES = sql`
  select list.name, list.type, master.sql
  from pragma_table_list as list
  join sqlite_schema as master on master.name = list.name and master.type in ('table', 'view')
  where list.schema = 'main' and list.type <> 'shadow' and list.name not glob 'sqlite_stat*'
  order by list.name`;

export async function readSqliteSchema(connection: Connection): Promise<Schema> {
  const schema: Schema = { tables: [], unreadable: [] };
  for (const row of (await connection.rows(TABLES)) as TableRow[]) {
    try {
      schema.tables.push(await readTable(connection, row));
    } catch (error) {
      if (!(error instanceof DatabaseError)) throw error;
      schema.unreadable.push({ name: row[0], reason: error.message });
    }
  }
  for (const table of schema.tables) {
    table.foreignKeys = table.foreignKeys?.flatMap((key) => resolveKey(key, schema.tables));
  }
  return schema;
}

async function readTable(connection: Connection, [name, kind, source]: TableRow): Promise<Table> {
  const columns = (await connection.rows(sql`
    select name, type, cast(pk as text) from pragma_table_xinfo(${name})
    where hidden <> 1 order by cid`)) as ColumnRow[];
  const keyRows = (await connection.rows(sql`
    select cast(id as text), "table", "from", "to" from pragma_foreign_key_list(${name})
    order by id desc, seq`)) as KeyRow[];

  return {
    name,
    kind,
    columns: columns.map(([column, type]) => ({ name: column, type: type.toLowerCase() })),
    primaryKey: columns
      .filter(([, , place]) => place !== '0')
      .sort((a, b) => Number(a[2]) - Number(b[2]))
      .map(([column]) => column),
    foreignKeys: [...Map.groupBy(keyRows, ([id]) => id).values()].map((parts) => ({
      columns: parts.map(([, , from]) => from),
      table: parts[0]?.[1] ?? '',
      references: parts.flatMap(([, , , to]) => to ?? []),
    })),
    definition: kind === 'table' ? undefined : source,
  };
}

/** A declaration may spell names in any case, leave the columns out, or name what is not there. */
function resolveKey(key: ForeignKey, tables: Table[]): ForeignKey[] {
  const parent = findNamed(tables, key.table);
  if (!parent) return [];
  const named = key.references.length > 0 ? key.references : (parent.primaryKey ?? []);
  const references = named.flatMap((name) => findNamed(parent.columns, name)?.name ?? []);
  return references.length === key.columns.length
    ? [{ columns: key.columns, table: parent.name, references }]
    : [];
}

function findNamed<T extends { name: string }>(items: T[], name: string): T | undefined {
  const fold = (text: string) => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  return items.find((item) => fold(item.name) === fold(name));
}
