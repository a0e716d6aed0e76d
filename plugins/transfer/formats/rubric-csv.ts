import { failed, isoTime, phrase, toCsv } from 'rubric-cms';
import {
  type Entry,
  formatTags,
  hasTag,
  parseTagString,
  SYSTEM_TAGS,
  withoutTags,
} from 'rubric-cms/plugins/rubric';
import type { ExportFormat } from '../exporting/export-format.ts';
import { readStatus } from '../vocabulary/flags.ts';
import { tableFormat } from './csv.ts';

const FLAGS = ['private', 'unread', 'archived'] as const;
const COLUMNS = ['url', 'title', 'description', 'body', 'tags', 'created', 'modified', 'status'];

// `toCsv` puts an apostrophe before what could start a formula. A text that already starts like
// that gets one more, so that taking one away always gives back what was written.
const GUARDED = /^'+[=+\-@\t\r\uff1d\uff0b\uff0d\uff20]/;
const guard = (text: string | null) => (text && GUARDED.test(text) ? `'${text}` : text);
const unguard = (cell?: string) => (cell && GUARDED.test(cell) ? cell.slice(1) : cell);

function toCells({ uri, title, description, body, tags, created, modified, status }: Entry) {
  const flagTags = FLAGS.map((flag) => SYSTEM_TAGS[flag]);
  const texts = [uri, title, description, body, formatTags(withoutTags(tags, ...flagTags))];
  const flags = flagTags.map((name) => (hasTag(tags, name) ? 'yes' : 'no'));
  return [...texts.map(guard), isoTime(created), isoTime(modified), status, ...flags];
}

export const csvExport: ExportFormat = {
  label: phrase('Rubric CSV'),
  description: phrase('For a spreadsheet. No cell can run as a formula.'),
  contentType: 'text/csv',
  extension: 'csv',
  async *write(batches) {
    // Without the byte-order mark, Excel does not take the file for UTF-8.
    yield `\ufeff${toCsv([[...COLUMNS, ...FLAGS]])}`;
    for await (const entries of batches) yield toCsv(entries.map(toCells));
  },
};

export const rubricCsv = tableFormat({
  label: phrase('Rubric CSV'),
  sign: [...COLUMNS, ...FLAGS],
  read(row) {
    const tags = parseTagString(unguard(row.tags) ?? '');
    return {
      url: row.url?.trim() || null,
      title: unguard(row.title),
      description: unguard(row.description),
      body: unguard(row.body),
      status: readStatus(row.status),
      ...(failed(tags) ? { skip: tags.message } : { tags }),
    };
  },
});
