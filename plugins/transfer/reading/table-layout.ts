import { foldAccents, lazyPackage } from 'rubric-cms';

const csv = lazyPackage<typeof import('csv-parse/sync')>('csv-parse/sync', import.meta);

/** How a CSV or TSV file is laid out. */
export interface TableLayout {
  delimiter: string;
  /** The number of the first line after the header and whatever stands above that. */
  firstLine: number;
  /** As they are written. Empty if the file has no header. */
  headings: string[];
  urlColumn: number;
}

interface Row {
  cells: string[];
  /** The line on which it ends. */
  line: number;
}

export const LENIENT_CSV = {
  info: true,
  record_delimiter: '\n',
  relax_column_count: true,
  relax_quotes: true,
  skip_empty_lines: true,
} as const;

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLE_ROWS = 30;
const URL_HEADINGS = ['url', 'href', 'uri', 'link', 'address', 'website', 'webaddress'];

/** `Date added`, `date_added` and `DateAdded` are one name. */
export function columnName(heading: string): string {
  return foldAccents(heading).replace(/[^\p{L}\p{N}]/gu, '');
}

export function looksLikeUrl(text: string): boolean {
  return /^([a-z][a-z0-9+.-]*:\/\/|www\.|mailto:)\S+$/i.test(text.trim());
}

/** Undefined unless the text starts like a table with a column of links. */
export function findLayout(head: string): TableLayout | undefined {
  if (/^\s*[<{]/.test(head)) return undefined;
  const readings = DELIMITERS.map((delimiter) => ({
    delimiter,
    rows: sampleRows(head, delimiter),
  }));
  const layouts = [layoutByHeading, layoutByContent].flatMap((find) =>
    readings
      .flatMap(({ delimiter, rows }) => find(rows, delimiter) ?? [])
      .sort((a, b) => b.headings.length - a.headings.length),
  );
  return layouts[0];
}

function sampleRows(head: string, delimiter: string): Row[] {
  // The head may end within a quoted cell, which is no fault of the file.
  const options = { ...LENIENT_CSV, delimiter, to: SAMPLE_ROWS, skip_records_with_error: true };
  const rows = csv().parse(head, options) as unknown as {
    record: string[];
    info: { lines: number };
  }[];
  return rows
    .map(({ record, info }) => ({ cells: record, line: info.lines }))
    .filter(({ cells }) => cells.some((cell) => cell.trim()));
}

function layoutByHeading(rows: Row[], delimiter: string): TableLayout | undefined {
  for (const { cells, line } of rows) {
    if (cells.some(looksLikeUrl)) return undefined;
    const names = cells.map(columnName);
    const heading = URL_HEADINGS.find((each) => names.includes(each));
    if (!heading) continue;
    return { delimiter, firstLine: line + 1, headings: cells, urlColumn: names.indexOf(heading) };
  }
  return undefined;
}

/** For a table whose links have a heading in another language, or none. */
function layoutByContent(rows: Row[], delimiter: string): TableLayout | undefined {
  const start = rows.findIndex(({ cells }) => cells.some(looksLikeUrl));
  const first = rows[start]?.cells ?? [];
  const urlColumn = first.findIndex(looksLikeUrl);
  const fitting = rows.filter(
    ({ cells }) => cells.length === first.length && looksLikeUrl(cells[urlColumn] ?? ''),
  );
  if (first.length < 2 || fitting.length * 2 < rows.length) return undefined;

  const above = rows[start - 1];
  if (above?.cells.length === first.length && isHeading(above.cells[urlColumn] ?? '')) {
    return { delimiter, firstLine: above.line + 1, headings: above.cells, urlColumn };
  }
  // Links may hold commas themselves, so lines that are each one link are a list, and no table.
  const isList = fitting.every(({ cells }) => looksLikeUrl(cells.join(delimiter)));
  // So are lines of `link | title`, as titles hold bars.
  if (isList || (delimiter === '|' && urlColumn === 0)) return undefined;
  return { delimiter, firstLine: 1, headings: [], urlColumn };
}

/** A row with `example.org` or `about:blank` in the column of links is a record. */
function isHeading(cell: string): boolean {
  return /\p{L}/u.test(cell) && !/\S[.:]\S/.test(cell);
}
