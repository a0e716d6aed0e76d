import { Failure, failed, type Result, translate } from 'rubric-cms';
import type { EntryStatus, Tag } from 'rubric-cms/plugins/rubric';
import { DateSurvey } from '../reading/date-survey.ts';
import { type DateOrder, parseTime } from '../reading/dates.ts';
import { readThrough } from '../reading/read-through.ts';
import type { ImportSource } from '../reading/source.ts';
import { type Flags, withFlags } from '../vocabulary/flags.ts';
import type { ImportFormat, ImportRecord } from './import-format.ts';

/** What a file says of one bookmark. Its dates are still as they were written. */
export interface Bookmark
  extends Partial<Flags>,
    Pick<ImportRecord, 'place' | 'sourceId' | 'standsAlone' | 'warnings' | 'skip'> {
  /** Null for a note. A bookmark that should have a link and has none is skipped. */
  url: string | null | undefined;
  title?: string;
  description?: string;
  body?: string;
  tags?: Tag[];
  /** Outermost first. They become one nested tag. */
  folders?: string[];
  created?: string;
  modified?: string;
  status?: EntryStatus;
}

type Warn = (message: string) => void;

interface BookmarkFormat extends Omit<ImportFormat, 'read'> {
  /** Throws a `FailureError` if the file cannot be read. It is called twice. */
  scan(source: ImportSource, warn: Warn): AsyncIterable<Bookmark>;
}

/** Makes a format that reads a file through before it gives any record, and never holds it whole. */
export function bookmarkFormat({ scan, ...format }: BookmarkFormat): ImportFormat {
  return {
    ...format,
    async read(source, { warn, dateOrder }) {
      const dates = await surveyDates(scan(source, () => {}));
      // A wrong guess at the encoding can be what makes a file look damaged.
      if (failed(dates) && source.encodingWarning) {
        return new Failure(`${dates.message} ${source.encodingWarning}`);
      }
      if (failed(dates)) return dates;
      const order = dateOrder ?? dates.conclude();
      return failed(order) ? order : toRecords(scan(source, warn), order);
    },
  };
}

async function surveyDates(bookmarks: AsyncIterable<Bookmark>): Promise<Result<DateSurvey>> {
  const dates = new DateSurvey();
  const refusal = await readThrough(bookmarks, ({ place, created, modified }) => {
    dates.add(created, place);
    dates.add(modified, place);
  });
  return refusal ?? dates;
}

async function* toRecords(bookmarks: AsyncIterable<Bookmark>, order?: DateOrder) {
  for await (const bookmark of bookmarks) yield toRecord(bookmark, order);
}

function toRecord(bookmark: Bookmark, order?: DateOrder): ImportRecord {
  const { place, sourceId, standsAlone, isPrivate, title, description, body, status } = bookmark;
  const warnings = [...(bookmark.warnings ?? [])];
  const uri = bookmark.url === null ? null : (bookmark.url?.trim() ?? '');
  const modified = readTime(bookmark.modified, order, warnings);
  const created = readTime(bookmark.created, order, warnings) ?? modified;
  const tags = tagsOf(bookmark);
  const entry = { uri, title, description, body, tags, status, created, modified };
  const skip = bookmark.skip ?? (uri === '' ? translate('It has no link.') : undefined);
  return { place, entry, sourceId, standsAlone, isPrivate, warnings, skip };
}

/** Browsers write a zero for a date that they do not know. */
function readTime(text: string | undefined, order: DateOrder | undefined, warnings: string[]) {
  if (text === undefined || Number(text) === 0) return undefined;
  const time = parseTime(text, order);
  if (time === undefined) {
    const quoted = text.slice(0, 60);
    warnings.push(translate('The date “[_1]” was not understood, and was left out.', quoted));
  }
  return time;
}

function tagsOf({ tags = [], folders = [], isUnread, isArchived }: Bookmark): Tag[] {
  const names = folders.map((name) => name.trim()).filter(Boolean);
  const folder = names.length > 0 ? [{ name: names.join('/'), value: null }] : [];
  return [...tags, ...folder, ...withFlags([], { isUnread, isArchived })];
}
