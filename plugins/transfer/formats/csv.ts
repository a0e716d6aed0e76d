import { DAY, isoTime, phrase, translate } from 'rubric-cms';
import type { Tag } from 'rubric-cms/plugins/rubric';
import { type Bookmark, bookmarkFormat } from '../importing/bookmark-format.ts';
import type { ImportFormat } from '../importing/import-format.ts';
import { textOf } from '../reading/json-lists.ts';
import { columnName, findLayout, type TableLayout } from '../reading/table-layout.ts';
import { tableRows } from '../reading/table-rows.ts';
import { isPrivateUnless, readFlag } from '../vocabulary/flags.ts';
import { splitPhrases, splitTags, tagFromText } from '../vocabulary/tag-words.ts';
import { withScheme } from './bare-hosts.ts';
import { Columns, type Row } from './csv-row.ts';
import { placeInList } from './read-later.ts';

interface Dialect {
  /** A phrase. */
  label: string;
  /** Column names that together are its sign. */
  sign: string[];
  /** What it means by a row, where that is not what any table would. */
  read?(row: Row): Partial<Bookmark>;
}

/** The day from which spreadsheets count. */
const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30) / 1000;

const PRIVACY_OF_STATUS = new Map([
  ['private', true],
  ['draft', true],
  ['scheduled', true],
  ['public', false],
]);

/** CSV or TSV, with any of the usual delimiters. */
export function tableFormat({ label, sign, read }: Dialect): ImportFormat {
  return bookmarkFormat({
    label,
    isFallback: true,
    detect({ headText }) {
      const names = findLayout(headText)?.headings.map(columnName);
      return names !== undefined && sign.every((name) => names.includes(name));
    },
    async *scan(source, warn) {
      const layout = findLayout(source.headText) as TableLayout;
      const columns = new Columns(layout);
      if (columns.unread.length > 0) {
        warn(translate('These columns were left out: [_1]', columns.unread.join(', ')));
      }
      for await (const { cells, line } of tableRows(source.text(warn), layout)) {
        if (columns.isHeader(cells)) continue;
        const row = columns.read(cells);
        const place = translate('line [_1]', line);
        const warnings = columns.warningsFor(cells, row);
        yield withScheme({ place, warnings, ...readAnyRow(row), ...read?.(row) });
      }
    },
  });
}

function readAnyRow(row: Row): Omit<Bookmark, 'place'> {
  const status = columnName(row.status ?? '');
  return {
    url: row.url,
    title: row.title,
    description: row.description?.trim() || undefined,
    body: [row.body?.trim(), row.highlights?.trim()].filter(Boolean).join('\n\n') || undefined,
    tags: [...readTags(row.tags?.trim()), ...favoriteOf(row)],
    folders: row.folder?.split('/'),
    created: readDate(row.created?.trim()),
    modified: readDate(row.modified?.trim()),
    isPrivate:
      readFlag(row.private) ?? isPrivateUnless(row.shared) ?? PRIVACY_OF_STATUS.get(status),
    isUnread: readFlag(row.unread) ?? status === 'unread',
    isArchived: readFlag(row.archived) ?? status.startsWith('archive'),
  };
}

function favoriteOf({ favorite }: Row): Tag[] {
  return readFlag(favorite) ? [{ name: 'favorite', value: null }] : [];
}

/** Instapaper and others write a JSON list into the cell. */
function readTags(cell: string | undefined): Tag[] {
  if (!cell?.startsWith('[')) return splitTags(cell, ['|', ',', ';']);
  try {
    const names: unknown[] = JSON.parse(cell);
    return names.flatMap((name) => textOf(name) ?? []).map(tagFromText);
  } catch {
    return splitPhrases(cell.replace(/[[\]'"]/g, ''));
  }
}

/** As Unix times, a year, a date without hyphens and a spreadsheet's count of days would be in 1970. */
function readDate(cell: string | undefined): string | undefined {
  if (!cell || !/^\d{5}([.,]\d+)?$/.test(cell)) {
    return cell
      ?.replace(/^(19|20)\d\d$/, '$&-01-01')
      .replace(/^((?:19|20)\d\d)(\d\d)(\d\d)$/, '$1-$2-$3');
  }
  return isoTime(SPREADSHEET_EPOCH + Math.round(Number(cell.replace(',', '.')) * DAY));
}

export const pocketCsv = tableFormat({
  label: phrase('Pocket CSV'),
  sign: ['timeadded', 'status'],
  read: ({ tags }) => ({ tags: splitPhrases(tags, ['|']) }),
});

export const instapaperCsv = tableFormat({
  label: phrase('Instapaper CSV'),
  sign: ['selection', 'folder'],
  read: ({ folder }) => ({ folders: [], ...placeInList(folder) }),
});

export const raindropCsv = tableFormat({
  label: phrase('Raindrop CSV'),
  sign: ['note', 'excerpt'],
  read: (row) => ({
    tags: [...splitPhrases(row.tags), ...favoriteOf(row)],
    ...(row.folder?.trim() === 'Unsorted' && { folders: [] }),
  }),
});

export const anyCsv = tableFormat({ label: phrase('CSV or TSV with a column of links'), sign: [] });
