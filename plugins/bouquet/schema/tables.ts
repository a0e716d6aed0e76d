export interface Column<Name extends string = string> {
  name: Name;
  /** As the database declares it. It may be empty in SQLite. */
  type: string;
  /** Shown in place of the name. */
  label?: string;
  /** Whether it is withheld. If this is absent, its name decides. */
  secret?: boolean;
}

export interface ForeignKey<Name extends string = string> {
  columns: Name[];
  /** The other table's `tableId`. */
  table: string;
  /** The other table's columns, in the same order. */
  references: string[];
}

/** A table or a view. Every identifier in a statement comes from one of these. */
export interface Table<Name extends string = string> {
  name: string;
  /** PostgreSQL only. */
  schema?: string;
  /** The default is `table`. */
  kind?: 'table' | 'view' | 'virtual';
  /** Shown in place of the name. */
  label?: string;
  /** Whether it is withheld. If this is absent, its name decides. */
  secret?: boolean;
  columns: Column<Name>[];
  primaryKey?: NoInfer<Name>[];
  foreignKeys?: ForeignKey<NoInfer<Name>>[];
  /** The SQL of a view or a virtual table, which tells what it reads. */
  definition?: string;
}

export interface Schema {
  tables: Table[];
  /** In PostgreSQL, the schema that names without one belong to. */
  defaultSchema?: string;
  /** Such as a view of a table that has been dropped. */
  unreadable: { name: string; reason: string }[];
}

/** Makes the compiler check that the keys name columns of the table. */
export function defineTable<const Name extends string>(table: Table<Name>): Table {
  return table;
}

/** The name by which addresses, foreign keys and `exclude` know a table. */
export function tableId({ schema, name }: Pick<Table, 'schema' | 'name'>): string {
  return schema === undefined || schema === 'public' ? name : `${schema}.${name}`;
}

export function labelOf(item: Table | Column): string {
  return item.label ?? tableId(item);
}

export function findTable<T extends Table>(tables: T[], id: string): T | undefined {
  return tables.find((table) => tableId(table) === id);
}

export function findColumn(table: Table, name: string): Column | undefined {
  return table.columns.find((column) => column.name === name);
}

/** The tables of the default schema, under their plain names. */
export function localTables({ tables, defaultSchema }: Schema): Table[] {
  const local = tables.filter(({ schema }) => schema === defaultSchema);
  return local.map((table) => ({
    ...table,
    schema: undefined,
    foreignKeys: table.foreignKeys?.flatMap((key) => {
      const parent = findTable(local, key.table);
      return parent ? [{ ...key, table: parent.name }] : [];
    }),
  }));
}
