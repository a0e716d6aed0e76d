import { type Column, findColumn, findTable, type Table } from '../schema/tables.ts';
import { looksSecret } from './secret-names.ts';

// Every view is asked about every table.
const wordsOfViews = new WeakMap<Table, string>();

function isSecret(item: Table | Column): boolean {
  return item.secret ?? looksSecret(item.name);
}

/** Whether a view's SQL has this name in it. It may be wrong only by saying yes. */
export function mentions(view: Table, name: string): boolean {
  if (!view.definition) return false;
  const words = wordsOfViews.get(view) ?? wordsOf(view.definition);
  wordsOfViews.set(view, words);
  return words.includes(wordsOf(name));
}

function wordsOf(text: string): string {
  return ` ${text} `.toLowerCase().replace(/[^\p{L}\p{N}_]+/gu, ' ');
}

/**
 * Settles `secret` for every table and column. Besides what its name gives away, a column is secret
 * if it refers to a secret, and a view if it could show one under another name.
 */
export function markSecrets(unmarked: Table[]): Table[] {
  const tables = structuredClone(unmarked);
  // What one round finds can make more secret, as with a view of a view.
  let found: (Table | Column)[];
  do {
    found = tables
      .flatMap((table) => [
        ...(isViewOfSecret(table, tables) ? [table] : []),
        ...table.columns.filter((column) => refersToSecret(table, column, tables)),
        ...[table, ...table.columns].filter(isSecret),
      ])
      .filter((item) => item.secret === undefined);
    for (const item of found) item.secret = true;
  } while (found.length > 0);
  return tables;
}

function refersToSecret(table: Table, column: Column, tables: Table[]): boolean {
  return (table.foreignKeys ?? []).some((key) => {
    const name = key.references[key.columns.indexOf(column.name)];
    if (name === undefined) return false;
    const parent = findTable(tables, key.table);
    return parent && (parent.secret || findColumn(parent, name)?.secret);
  });
}

function isViewOfSecret(view: Table, tables: Table[]): boolean {
  const isRenamed = ({ name, secret }: Column) =>
    secret && mentions(view, name) && !findColumn(view, name)?.secret;
  return tables
    .filter((table) => table !== view && mentions(view, table.name))
    .some((table) => table.secret || table.columns.some(isRenamed));
}

/** Takes secrets out altogether, so that nothing can show them, search them or sort by them. */
export function withoutSecrets<T extends Table>(tables: T[]): T[] {
  const open = tables
    .filter((table) => !isSecret(table))
    .map((table) => ({ ...table, columns: table.columns.filter((column) => !isSecret(column)) }))
    .filter(({ columns }) => columns.length > 0);
  const hasAll = (table: Table | undefined, names: string[] = []) =>
    table !== undefined && names.every((name) => findColumn(table, name));

  return open.map((table) => ({
    ...table,
    primaryKey: hasAll(table, table.primaryKey) ? table.primaryKey : [],
    foreignKeys: table.foreignKeys?.filter(
      (key) => hasAll(table, key.columns) && hasAll(findTable(open, key.table), key.references),
    ),
  }));
}
