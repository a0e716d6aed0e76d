import { type App, currentLanguage, failed, type Result } from 'rubric-cms';
import { labelOf, tableId } from '../schema/tables.ts';
import type { Catalogue } from '../searching/catalogues.ts';
import { Searcher } from '../searching/searcher.ts';
import { searchUrl } from './search-params.ts';

interface TableView {
  name: string;
  label: string;
  url: string;
  isView: boolean;
  columns: string[];
}

declare module 'rubric-cms' {
  interface Templates {
    /** `has_private_rows` is true where some rows are kept from the viewer. */
    bouquet_tables: { tables: TableView[]; has_private_rows: boolean };
  }
}

export async function showTables(
  app: App,
  { address, tables }: Catalogue,
  title: string,
): Promise<Result<string>> {
  const isReadable = await app.site.instanceOf(Searcher).check(address);
  if (failed(isReadable)) return isReadable;

  const { compare } = new Intl.Collator(currentLanguage.get().tag, { numeric: true });
  const views = tables.map((table) => ({
    name: tableId(table),
    label: labelOf(table),
    url: searchUrl(app, { table, criteria: [] }),
    isView: table.kind === 'view',
    columns: table.columns.map(labelOf),
  }));
  return app.buildPage('bouquet_tables', {
    page_title: title,
    tables: views.sort((a, b) => compare(a.label, b.label)),
    has_private_rows: tables.some(({ visibleRows }) => visibleRows),
  });
}
