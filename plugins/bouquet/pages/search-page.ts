import {
  type App,
  type Body,
  type Failure,
  failed,
  failure,
  type Pager,
  pagerFor,
  phrase,
  queryString,
  type Result,
  type TemplateParams,
} from 'rubric-cms';
import { labelOf, type Table, tableId } from '../schema/tables.ts';
import type { Catalogue, OpenTable } from '../searching/catalogues.ts';
import { Searcher } from '../searching/searcher.ts';
import type { Search } from '../searching/statements.ts';
import { type HeadingView, ResultsView, type RowView } from './results-view.ts';
import {
  fieldOf,
  paramOf,
  requestedSearch,
  requestedTable,
  searchArgs,
  searchUrl,
} from './search-params.ts';

interface FormView {
  url: string;
  clearUrl: string;
  table: string;
  sort?: string;
  order?: string;
  fields: FieldView[];
}

interface FieldView {
  name: string;
  label: string;
  type: string;
  value: string;
  isKey: boolean;
  isInvalid: boolean;
}

interface ResultsParams {
  total: number;
  hasCriteria: boolean;
  headings: HeadingView[];
  rows: RowView[];
  hasReferrers: boolean;
  csvUrl: string;
  pager: Pager;
}

declare module 'rubric-cms' {
  interface Templates {
    /** `results` is absent if the search failed. */
    bouquet_search: { table: string; form: FormView; results?: ResultsParams };
    // These are parts of that template, and so fire `template_source` only.
    bouquet_form: TemplateParams;
    bouquet_results: TemplateParams;
  }
}

/** One table's form with a page of its results, or all of them as CSV. */
export async function showSearch(app: App, catalogue: Catalogue): Promise<Result<Body>> {
  const table = requestedTable(app, catalogue.tables);
  if (failed(table)) return table;
  const search = requestedSearch(app, table);
  if (failed(search)) return showFailure(app, table, search);

  const format = app.param('format') || 'html';
  if (format === 'html') return showResults(app, catalogue, search);
  if (format === 'csv') return sendCsv(app, catalogue, search);
  return showFailure(app, table, failure('There is no format “[_1]”.', format));
}

async function showResults(app: App, { address, tables }: Catalogue, search: Search) {
  await logSearch(app, search, phrase('Searched “[_1]” in [_2] for: [_3]'));
  const page = app.numberParam('page') ?? 1;
  const found = await app.site.instanceOf(Searcher).find(address, search, page);
  if (failed(found)) return showFailure(app, search.table, found);

  const view = new ResultsView(app, tables, search, found);
  const rows = view.rows();
  const results = {
    total: found.total,
    hasCriteria: search.criteria.length > 0,
    headings: view.headings(),
    rows,
    hasReferrers: rows.some(({ referrers }) => referrers.length > 0),
    csvUrl: searchUrl(app, search, { format: 'csv' }),
    pager: pagerFor(app, found.page, found.pages),
  };
  return app.buildPage('bouquet_search', { ...pageParams(app, search.table), results });
}

async function sendCsv(app: App, { address }: Catalogue, search: Search) {
  await logSearch(app, search, phrase('Downloaded the rows of “[_1]” in [_2] that match: [_3]'));
  const csv = await app.site.instanceOf(Searcher).download(address, search);
  if (failed(csv)) return showFailure(app, search.table, csv);
  app.response.contentType = 'text/csv; charset=utf-8';
  app.response.setHeader('Content-Disposition', attachment(search.table));
  return csv;
}

/** The form comes back with what was typed, so that the search can be mended or narrowed. */
function showFailure(app: App, table: OpenTable, cause: Failure) {
  app.response.code = cause.status;
  const params = pageParams(app, table, cause.field);
  return app.buildPage('bouquet_search', { ...params, error_message: cause.message });
}

function pageParams(app: App, table: OpenTable, invalidField?: string) {
  const fields = table.columns.map((column) => ({
    name: fieldOf(column),
    label: labelOf(column),
    type: column.type,
    value: app.param(fieldOf(column)) ?? '',
    isKey: table.primaryKey?.includes(column.name) ?? false,
    isInvalid: fieldOf(column) === invalidField,
  }));
  const form: FormView = {
    url: app.site.urls.to(app.basePath),
    clearUrl: searchUrl(app, { table, criteria: [] }),
    table: paramOf(table),
    sort: table.columns.map(paramOf).find((name) => name === app.param('sort')),
    order: app.param('order'),
    fields,
  };
  app.addBreadcrumb(labelOf(table));
  return { page_title: labelOf(table), table: tableId(table), form };
}

/** Before the search runs, so that one that is stopped is on record too. */
function logSearch(app: App, search: Search, message: string): Promise<void> {
  const terms = search.criteria.map(({ column, value }) => `${column.name} = ${value}`);
  return app.site.log({
    class: 'bouquet',
    category: 'search',
    message,
    params: [tableId(search.table), app.basePath, terms.join(', ') || '*'],
    metadata: app.basePath + queryString(searchArgs(search)),
  });
}

function attachment(table: Table): string {
  const name = `${tableId(table).replace(/[^\p{L}\p{M}\p{N}_-]+/gu, '_')}.csv`;
  const ascii = name.replace(/[^\w.-]/gu, '_');
  return `attachment; filename="${ascii}"; filename*=UTF-8''${encodeURIComponent(name)}`;
}
