import { phrase, translate } from 'rubric-cms';
import { entryToJson, type Tag, uriHash } from 'rubric-cms/plugins/rubric';
import type { ExportFormat } from '../exporting/export-format.ts';
import { jsonArray } from '../exporting/json-array.ts';
import { type Bookmark, bookmarkFormat } from '../importing/bookmark-format.ts';
import { fieldsOf, itemsOfLists, type ListItem, textOf } from '../reading/json-lists.ts';
import { readStatus } from '../vocabulary/flags.ts';
import { tagFromText } from '../vocabulary/tag-words.ts';

function toBookmark({ fields, index }: ListItem): Bookmark {
  const url = textOf(fields.uri ?? fields.url) || null;
  const title = textOf(fields.title);
  const body = textOf(fields.body);
  return {
    place: translate('record [_1]', index + 1),
    sourceId: textOf(fields.id),
    url,
    title,
    description: textOf(fields.description),
    body,
    tags: readTags(fields.tags),
    status: readStatus(textOf(fields.status)),
    created: textOf(fields.created),
    modified: textOf(fields.modified),
    // Privacy is one of the tags, so a record that has those in our form has said it.
    isPrivate: isOwnForm(fields.tags) ? false : undefined,
    skip: url || title || body ? undefined : translate('It has no link, title or text.'),
  };
}

function isOwnForm(tags: unknown): boolean {
  return typeof tags === 'object' && tags !== null && !Array.isArray(tags);
}

function readTags(tags: unknown): Tag[] {
  if (Array.isArray(tags)) return tags.flatMap((tag) => textOf(tag) ?? []).map(tagFromText);
  return Object.entries(fieldsOf(tags)).map(([name, value]) => ({
    name,
    value: textOf(value) ?? null,
  }));
}

/** What `jsonExport` writes, and any listing with `?format=json`. */
export const rubricJson = bookmarkFormat({
  label: phrase('Rubric JSON'),
  detect: ({ headText }) => /^\s*\{/.test(headText) && /"entries"\s*:\s*\[/.test(headText),
  async *scan(source, warn) {
    const links = new Set<string>();
    for await (const item of itemsOfLists(source.text(warn), (path) => `${path}` === 'entries')) {
      const bookmark = toBookmark(item);
      const link = uriHash(bookmark.url ?? '');
      // Where the exported collection had a link twice, so has the imported one.
      yield { ...bookmark, standsAlone: links.has(link) };
      links.add(link);
    }
  },
});

/** `{entries: [ENTRY]}`, with one entry to a line. */
export const jsonExport: ExportFormat = {
  label: phrase('Rubric JSON'),
  description: phrase('Keeps everything. Choose it for a backup, or to move to another Rubric.'),
  contentType: 'application/json',
  extension: 'json',
  async *write(batches) {
    yield '{"entries": ';
    yield* jsonArray(batches, entryToJson);
    yield '}\n';
  },
};
