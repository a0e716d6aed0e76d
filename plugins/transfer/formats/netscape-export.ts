import { escapeHtml, phrase, type Rubric } from 'rubric-cms';
import { type Entry, SYSTEM_TAGS, withoutTags } from 'rubric-cms/plugins/rubric';
import { addressOf, type ExportFormat } from '../exporting/export-format.ts';
import { flagsOf } from '../vocabulary/flags.ts';
import { tagToText } from '../vocabulary/tag-words.ts';
import { BODY_MARKS } from './netscape.ts';

const OPENING = `<!DOCTYPE NETSCAPE-Bookmark-file-1>
<META HTTP-EQUIV="Content-Type" CONTENT="text/html; charset=UTF-8">
<TITLE>Bookmarks</TITLE>
<H1>Bookmarks</H1>
<DL><p>
`;

function toItem(entry: Entry, site: Rubric): string {
  const { isPrivate, isUnread } = flagsOf(entry);
  const attributes = Object.entries({
    HREF: addressOf(entry, site),
    ADD_DATE: entry.created,
    LAST_MODIFIED: entry.modified,
    PRIVATE: Number(isPrivate),
    TOREAD: Number(isUnread),
    TAGS: tagList(entry),
    ...(entry.uri === null && { 'DATA-NOTE': 1 }),
  }).map(([name, value]) => `${name}="${escapeHtml(String(value))}"`);

  const body = entry.body ? BODY_MARKS.start + escapeText(entry.body) + BODY_MARKS.end : '';
  const texts = escapeText(entry.description ?? '') + body;
  const title = escapeHtml(entry.title).replace(/(?<= ) /g, '&#32;');
  return `<DT><A ${attributes.join(' ')}>${title}</A>\n${texts && `<DD>${texts}\n`}`;
}

function tagList({ tags }: Entry): string {
  const names = withoutTags(tags, SYSTEM_TAGS.private, SYSTEM_TAGS.unread).map((tag) =>
    tagToText(tag).replaceAll(',', '_'),
  );
  const list = names.join(',');
  // A list without a comma is read as words.
  return names.length === 1 && /\s/.test(list) ? `${list},` : list;
}

/** Also hides what a reader would trim, take for a line end, or take for one of the marks. */
function escapeText(text: string): string {
  const fragile = /^\s|\s$|\r|\[(?=\/?linkding-notes\])/g;
  return escapeHtml(text).replace(fragile, (character) => `&#${character.charCodeAt(0)};`);
}

export const netscapeExport: ExportFormat = {
  label: phrase('Bookmarks in HTML'),
  description: phrase('For any browser, and for most bookmark services.'),
  contentType: 'text/html',
  extension: 'html',
  async *write(batches, { site }) {
    yield OPENING;
    for await (const entries of batches) yield entries.map((entry) => toItem(entry, site)).join('');
    yield '</DL><p>\n';
  },
};
