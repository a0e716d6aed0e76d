import { sql } from 'rubric-cms';
import { type Column, type Schema, type Table, tableId } from '../schema/tables.ts';
import type { Connection, Sql } from './connection.ts';

interface DescribedTable {
  schema: string;
  name: string;
  definition: string | null;
  columns: Column[] | null;
  primaryKey: string[] | null;
  foreignKeys: { columns: string[]; schema: string; name: string; references: string[] }[] | null;
}

function columnNames(table: Sql, numbers: Sql): Sql {
  return sql`(
    select json_agg(attname order by place)
    from unnest(${numbers}) with ordinality as part (number, place)
    join pg_attribute on attrelid = ${table} and attnum = number)`;
}

// A domain is described by the type that it is made from.
const COLUMNS = sql`(
  select json_agg(json_build_object(
    'name', attname,
    'type', format_type(coalesce(nullif(typbasetype, 0), atttypid), greatest(atttypmod, typtypmod))
  ) order by attnum)
  from pg_attribute join pg_type on pg_type.oid = atttypid
  where attrelid = class.oid and attnum > 0 and not attisdropped
    and has_column_privilege(class.oid, attnum, 'select'))`;

const PRIMARY_KEY = sql`(
  select ${columnNames(sql`conrelid`, sql`conkey`)}
  from pg_constraint where conrelid = class.oid and contype = 'p')`;

const FOREIGN_KEYS = sql`(
  select json_agg(json_build_object(
    'columns', ${columnNames(sql`conrelid`, sql`conkey`)},
    'schema', parent_space.nspname,
    'name', parent.relname,
    'references', ${columnNames(sql`confrelid`, sql`confkey`)}
  ) order by conkey, conname)
  from pg_constraint
  join pg_class as parent on parent.oid = confrelid
  join pg_namespace as parent_space on parent_space.oid = parent.relnamespace
  where conrelid = class.oid and contype = 'f' and conparentid = 0)`;

// The server's own schemas are never listed: they hold password hashes and samples of every column.
const TABLES = sql`
  select json_build_object(
    'schema', space.nspname,
    'name', class.relname,
    'definition', case when class.relkind in ('v', 'm') then pg_get_viewdef(class.oid) end,
    'columns', ${COLUMNS},
    'primaryKey', ${PRIMARY_KEY},
    'foreignKeys', ${FOREIGN_KEYS}
  )::text
  from pg_class as class join pg_namespace as space on space.oid = class.relnamespace
  where class.relkind in ('r', 'p', 'v', 'm', 'f') and not class.relispartition
    and space.nspname !~ '^(pg_|information_schema$)' and has_schema_privilege(space.oid, 'usage')
  order by space.nspname <> 'public', space.nspname, class.relname`;

/** The tables, and the columns of them, that the role may read. */
export async function readPostgresSchema(connection: Connection): Promise<Schema> {
  const rows = await connection.rows(TABLES);
  const tables = rows.map(([json]) => toTable(JSON.parse(json as string)));
  const [current] = await connection.rows(sql`select current_schema()`);
  return {
    tables: tables.filter(({ columns }) => columns.length > 0),
    defaultSchema: current?.[0] ?? undefined,
    unreadable: [],
  };
}

function toTable(described: DescribedTable): Table {
  const { schema, name, definition } = described;
  const columns = described.columns ?? [];
  const areReadable = (names: string[]) =>
    names.every((each) => columns.some((column) => column.name === each));
  const primaryKey = described.primaryKey ?? [];
  return {
    name,
    schema,
    kind: definition === null ? 'table' : 'view',
    columns,
    primaryKey: areReadable(primaryKey) ? primaryKey : [],
    foreignKeys: (described.foreignKeys ?? [])
      .filter((key) => areReadable(key.columns))
      .map((key) => ({ columns: key.columns, table: tableId(key), references: key.references })),
    definition: definition ?? undefined,
  };
}
