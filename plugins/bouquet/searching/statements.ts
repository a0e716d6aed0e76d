import { sql } from 'rubric-cms';
import type { Field, Grammar, Sql } from '../databases/connection.ts';
import { type Column, findColumn } from '../schema/tables.ts';
import type { OpenTable } from './catalogues.ts';
import { conditionFor } from './values.ts';

export interface Criterion {
  column: Column;
  /** As it was typed. */
  value: string;
}

export interface Search {
  table: OpenTable;
  criteria: Criterion[];
  sort?: { column: Column; isDescending: boolean };
}

/** The SQL of one search. Its identifiers are the table's own, and its values are bound. */
export class Statements {
  readonly #grammar: Grammar;
  readonly #search: Search;

  constructor(grammar: Grammar, search: Search) {
    this.#grammar = grammar;
    this.#search = search;
  }

  count(): Sql {
    return sql`select cast(count(*) as text) ${this.#source()}`;
  }

  /** Values are cut to `length` characters in the database, so a huge one is never fetched. */
  rows(length?: number): Sql {
    const { columns } = this.#search.table;
    const values = columns.map((column) => this.#grammar.text(this.#field(column), length));
    return sql`select ${sql.join(values)} ${this.#source()} ${this.#order()}`;
  }

  page(page: number, size: number, length: number): Sql {
    return sql`${this.rows(length)} limit ${size} offset ${(page - 1) * size}`;
  }

  #source(): Sql {
    const { table, criteria } = this.#search;
    const name = table.schema === undefined ? sql.id(table.name) : sql.id(table.schema, table.name);
    const conditions = criteria.map(({ column, value }) =>
      conditionFor(this.#grammar, this.#field(column), value),
    );
    if (table.visibleRows) conditions.push(sql`(${table.visibleRows})`);
    if (conditions.length === 0) return sql`from ${name}`;
    return sql`from ${name} where ${sql.join(conditions, sql` and `)}`;
  }

  /** Ties are broken, or a row could be on two pages. An unsorted view keeps its own order. */
  #order(): Sql {
    const { table, sort } = this.#search;
    if (!sort && table.kind === 'view') return sql``;
    const key = (table.primaryKey ?? []).flatMap((name) => findColumn(table, name) ?? []);
    const sortKey = (column: Column) => this.#grammar.sortKey(this.#field(column));
    const terms = (key.length > 0 ? key : table.columns).map(sortKey);
    if (sort) {
      const direction = sort.isDescending ? sql`desc` : sql`asc`;
      terms.unshift(sql`${sortKey(sort.column)} ${direction} nulls last`);
    }
    return sql`order by ${sql.join(terms)}`;
  }

  #field(column: Column): Field {
    return { ...column, ref: sql.id(this.#search.table.name, column.name) };
  }
}
