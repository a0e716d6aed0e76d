// Administrators see no more of other users' entries here than anywhere else on the site. The
// rubric plugin decides who may see an entry; this carries its verdict to whatever hangs on one.

import { sql, type User } from 'rubric-cms';
import { visibleTo } from 'rubric-cms/plugins/rubric';
import type { Sql } from '../databases/connection.ts';
import { type ForeignKey, findColumn, findTable, type Table } from '../schema/tables.ts';
import { mentions } from './secrets.ts';
import type { TableRule } from './table-rules.ts';

/** Columns of these names lead to entries, whether or not a foreign key says so. */
const IMPLIED_KEYS: ForeignKey[] = [
  { columns: ['entry_id'], table: 'entries', references: ['id'] },
  { columns: ['uri_hash'], table: 'entries', references: ['uri_hash'] },
];

const NO_ROWS = sql`1 = 0`;

export class PrivateRows {
  readonly #tables: Table[];
  readonly #rules: Map<string, TableRule>;
  readonly #viewer: User;

  constructor(tables: Table[], rules: Map<string, TableRule>, viewer: User) {
    this.#tables = tables;
    this.#rules = rules;
    this.#viewer = viewer;
  }

  /** The condition on the rows that the viewer may see, or undefined if that is all of them. */
  conditionOn(table: Table, visited: Table[] = []): Sql | undefined {
    const rule = this.#rules.get(table.name);
    if (rule?.rows) return rule.rows(this.#viewer);
    if (rule?.ownerOnly) return this.#ownRows(table);
    if (findColumn(table, 'audience')) return visibleTo(this.#viewer, table.name);

    const path = [...visited, table];
    const conditions = keysOf(table).flatMap((key) => this.#throughKey(table, key, path) ?? []);
    if (conditions.length > 0) return sql.join(conditions, sql` and `);
    return this.#mayRepeatPrivateRows(table, path) ? NO_ROWS : undefined;
  }

  /** Whether nothing tells which of its rows are private, so that it is better left out. */
  isClosed(table: Table): boolean {
    return this.conditionOn(table) === NO_ROWS;
  }

  #ownRows(table: Table): Sql {
    const { id } = this.#viewer;
    if (findColumn(table, 'user_id')) return sql`${sql.id(table.name, 'user_id')} = ${id}`;
    if (!findColumn(table, 'entry_id')) return NO_ROWS;
    return sql`${sql.id(table.name, 'entry_id')} in (select id from entries where user_id = ${id})`;
  }

  /** A row is visible if the row that it refers to is, or if it refers to none. */
  #throughKey(table: Table, key: ForeignKey, path: Table[]): Sql | undefined {
    const parent = findTable(this.#tables, key.table);
    const condition = parent && !path.includes(parent) && this.conditionOn(parent, path);
    if (!condition) return undefined;
    const own = key.columns.map((name) => sql.id(table.name, name));
    const theirs = key.references.map((name) => sql.id(key.table, name));
    const unset = own.map((column) => sql`${column} is null`);
    return sql`(${sql.join(unset, sql` or `)} or exists (
      select 1 from ${sql.id(key.table)}
      where (${sql.join(theirs)}) = (${sql.join(own)}) and (${condition})))`;
  }

  /** A search index may hold any text, and a view whatever the tables that it reads hold. */
  #mayRepeatPrivateRows(table: Table, path: Table[]): boolean {
    if (table.secret === false) return false;
    if (table.kind === 'virtual') return true;
    return this.#tables.some(
      (other) =>
        !path.includes(other) && mentions(table, other.name) && this.conditionOn(other, path),
    );
  }
}

function keysOf(table: Table): ForeignKey[] {
  const declared = table.foreignKeys ?? [];
  const isImplied = ({ columns: [name = ''] }: ForeignKey) =>
    findColumn(table, name) &&
    !declared.some((key) => key.table === 'entries' && key.columns.includes(name));
  return [...declared, ...IMPLIED_KEYS.filter(isImplied)];
}
