// A search is wholly in its address: ?table=wine&where.name=S%25&sort=vintage&order=desc&page=2

import { type App, failed, failure, notFound, type QueryArgs, type Result } from 'rubric-cms';
import { type Column, labelOf, type Table, tableId } from '../schema/tables.ts';
import type { OpenTable } from '../searching/catalogues.ts';
import type { Criterion, Search } from '../searching/statements.ts';

const FIELD_PREFIX = 'where.';
const MAX_VALUE_LENGTH = 2000;

/** A browser would change the line breaks of a name that it sends in a form. */
export function paramOf(item: Table | Column): string {
  return tableId(item).replace(/[\r\n]/g, encodeURIComponent);
}

export function fieldOf(column: Column): string {
  return FIELD_PREFIX + paramOf(column);
}

export function searchArgs({ table, criteria, sort }: Search): QueryArgs {
  return {
    table: paramOf(table),
    ...Object.fromEntries(criteria.map(({ column, value }) => [fieldOf(column), value])),
    sort: sort && paramOf(sort.column),
    order: sort?.isDescending ? 'desc' : undefined,
  };
}

export function searchUrl(app: App, search: Search, more: QueryArgs = {}): string {
  return app.site.urls.to(app.basePath, { ...searchArgs(search), ...more });
}

export function requestedTable(app: App, tables: OpenTable[]): Result<OpenTable> {
  return tables.find((table) => paramOf(table) === app.param('table')) ?? notFound();
}

export function requestedSearch(app: App, table: OpenTable): Result<Search> {
  const criteria: Criterion[] = [];
  for (const [name, value] of Object.entries(app.request.paramHash())) {
    if (!name.startsWith(FIELD_PREFIX) || value === '') continue;
    const column = namedColumn(table, name.slice(FIELD_PREFIX.length));
    if (failed(column)) return column;
    if (value.length > MAX_VALUE_LENGTH) {
      const tooLong = failure('A value may have at most [numf,_1] characters.', MAX_VALUE_LENGTH);
      return tooLong.forField(name);
    }
    criteria.push({ column, value });
  }

  const sortedBy = app.param('sort');
  if (!sortedBy) return { table, criteria };
  const column = namedColumn(table, sortedBy);
  if (failed(column)) return column;
  return { table, criteria, sort: { column, isDescending: app.param('order') === 'desc' } };
}

/** A secret column gets the same answer as one that does not exist. */
function namedColumn(table: Table, name: string): Result<Column> {
  const column = table.columns.find((each) => paramOf(each) === name);
  return column ?? failure('“[_1]” has no column “[_2]”.', labelOf(table), name);
}
