import type { App } from 'rubric-cms';
import type { Row } from '../databases/connection.ts';
import { familyOf, holdsNumbers } from '../schema/column-types.ts';
import { type Column, findColumn, findTable, labelOf, tableId } from '../schema/tables.ts';
import type { OpenTable } from '../searching/catalogues.ts';
import type { Results } from '../searching/searcher.ts';
import type { Criterion, Search } from '../searching/statements.ts';
import { exactly } from '../searching/values.ts';
import { searchUrl } from './search-params.ts';

export interface HeadingView {
  name: string;
  label: string;
  isNumber: boolean;
  sortUrl: string;
  sorted?: 'ascending' | 'descending';
}

export interface CellView {
  /** The name of the column. */
  name: string;
  /** Empty for NULL. */
  text: string;
  isNull: boolean;
  isNumber: boolean;
  isBinary: boolean;
  isLong: boolean;
  isCut: boolean;
  /** The row that a foreign key refers to. */
  url?: string;
}

export interface RowView {
  cells: CellView[];
  /** This row alone, where long values are shown at length. */
  url?: string;
  /** The rows of other tables that refer to this one. */
  referrers: { label: string; url: string }[];
}

const MAX_BINARY_LENGTH_IN_LIST = 34;
const LONG_TEXT = 40;
const MAX_KEY_LENGTH = 1000;

/** Turns results into what the template shows, with links along the foreign keys. */
export class ResultsView {
  readonly #app: App;
  readonly #tables: OpenTable[];
  readonly #search: Search;
  readonly #results: Results;

  constructor(app: App, tables: OpenTable[], search: Search, results: Results) {
    this.#app = app;
    this.#tables = tables;
    this.#search = search;
    this.#results = results;
  }

  headings(): HeadingView[] {
    const { table, sort } = this.#search;
    return table.columns.map((column) => {
      const isSorted = sort?.column === column;
      const next = { column, isDescending: isSorted && !sort.isDescending };
      return {
        name: column.name,
        label: labelOf(column),
        isNumber: holdsNumbers(column),
        sortUrl: searchUrl(this.#app, { ...this.#search, sort: next }),
        ...(isSorted && { sorted: sort.isDescending ? 'descending' : 'ascending' }),
      };
    });
  }

  rows(): RowView[] {
    const { table } = this.#search;
    const { rows, total } = this.#results;
    const key = table.primaryKey ?? [];
    return rows.map((row) => ({
      cells: table.columns.map((column) => this.#cell(row, column)),
      url: total > 1 && key.length > 0 ? this.#link(row, key, table, key) : undefined,
      referrers: this.#referrers(row),
    }));
  }

  #cell(row: Row, column: Column): CellView {
    const { total, maxLength } = this.#results;
    const value = this.#valueOf(row, column.name);
    const characters = [...(value ?? '')];
    const isBinary = familyOf(column) === 'binary' && value?.startsWith('0x') === true;
    const length = isBinary && total > 1 ? MAX_BINARY_LENGTH_IN_LIST : maxLength;
    return {
      name: column.name,
      text: characters.slice(0, length).join(''),
      isNull: value === null,
      isNumber: holdsNumbers(column),
      isBinary,
      isLong: Math.min(characters.length, length) > LONG_TEXT,
      isCut: characters.length > length,
      url: this.#parentLink(row, column),
    };
  }

  #parentLink(row: Row, column: Column): string | undefined {
    const key = this.#search.table.foreignKeys?.find(({ columns }) =>
      columns.includes(column.name),
    );
    const parent = key && findTable(this.#tables, key.table);
    return parent && this.#link(row, key.columns, parent, key.references);
  }

  #referrers(row: Row): RowView['referrers'] {
    const id = tableId(this.#search.table);
    return this.#tables.flatMap((child) => {
      const keys = (child.foreignKeys ?? []).filter((key) => key.table === id);
      return keys.flatMap((key) => {
        const url = this.#link(row, key.references, child, key.columns);
        const which = keys.length > 1 ? ` (${key.columns.join(', ')})` : '';
        return url ? [{ label: labelOf(child) + which, url }] : [];
      });
    });
  }

  /** A search of `table` for the rows whose columns `to` hold this row's values of `from`. */
  #link(row: Row, from: string[], table: OpenTable, to: string[]): string | undefined {
    const criteria: Criterion[] = [];
    for (const [index, name] of from.entries()) {
      const value = this.#valueOf(row, name);
      const column = findColumn(table, to[index] ?? '');
      if (!column || value === null || !this.#canBeSought(value)) return undefined;
      criteria.push({ column, value: exactly(column, value) });
    }
    return searchUrl(this.#app, { table, criteria });
  }

  #canBeSought(value: string): boolean {
    return value.length <= Math.min(this.#results.maxLength, MAX_KEY_LENGTH);
  }

  #valueOf(row: Row, name: string): string | null {
    return row[this.#search.table.columns.findIndex((column) => column.name === name)] ?? null;
  }
}
