import { decodeHTMLStrict } from 'entities/decode';
import { phrase, translate } from 'rubric-cms';
import { ENTRY_LIMITS } from 'rubric-cms/plugins/rubric';
import { type Bookmark, bookmarkFormat } from '../importing/bookmark-format.ts';
import { type Element, scanSections } from '../reading/html-scanner.ts';
import type { ImportSource } from '../reading/source.ts';
import { readFlag } from '../vocabulary/flags.ts';
import { splitPhrases, splitTags, tagToText } from '../vocabulary/tag-words.ts';
import { type OutlinedLink, outlinedLinks } from './html-outline.ts';
import { placeInList } from './read-later.ts';

/** linkding's way to put a second text into a description, which other programs have taken up. */
export const BODY_MARKS = { start: '[linkding-notes]', end: '[/linkding-notes]' };
const ARCHIVED_MARK = 'linkding:bookmarks.archived';

/** Browsers mark the folders that are only their own containers, and those make no tag. */
const CONTAINER_MARKS = ['personal_toolbar_folder', 'unfiled_bookmarks_folder'];
const SAFARI_READING_LIST = 'com.apple.ReadingList';

/** Shaarli exports a note with a relative link to itself. */
const NOTE_ADDRESS = /^(\?[\w@-]+|\.?\/?([\w-]+\/){0,20}shaare\/[\w@-]+\/?)$/;

/** What closes a description, and the rule that Firefox puts between bookmarks. */
const TRAILING_MARKUP = /(<(hr|\/dd|\/dt|\/body|\/html)>\s*){1,10}$/i;

async function* scan(source: ImportSource, warn: (message: string) => void) {
  for await (const link of outlinedLinks(scanSections(source.text(warn)), warn)) {
    yield toBookmark(link);
  }
}

function toBookmark({ link, folders, list, description }: OutlinedLink): Bookmark {
  const attribute = (name: string) => link.attributes.get(name);
  const isPockets = list !== undefined || link.attributes.has('time_added');
  const tags = isPockets
    ? splitPhrases(attribute('tags'), [',', '|'])
    : splitTags(attribute('tags'));
  const ownTags = tags.filter((tag) => tagToText(tag) !== ARCHIVED_MARK);
  return {
    place: translate('line [_1]', link.line),
    title: oneLine(link.content),
    ...readContent(link, description),
    tags: ownTags,
    folders: folders.filter((heading) => !isContainer(heading)).map(folderName),
    created: attribute('add_date') ?? attribute('time_added'),
    modified: attribute('last_modified'),
    isPrivate: readFlag(attribute('private')),
    isUnread: readFlag(attribute('toread')) || folders.some(isReadingList),
    isArchived: ownTags.length < tags.length,
    ...(list && placeInList(folderName(list))),
  };
}

function readContent({ attributes }: Element, html: string | undefined) {
  const href = attributes.get('href')?.trim();
  const texts = readTexts(html);
  const description = texts.description ?? (attributes.get('description')?.trim() || undefined);
  if (NOTE_ADDRESS.test(href ?? '')) return { url: null, body: description };
  return { url: attributes.has('data-note') ? null : href, description, body: texts.body };
}

function readTexts(html = ''): { description?: string; body?: string } {
  const [description, body] = html.trim().replace(TRAILING_MARKUP, '').split(BODY_MARKS.start, 2);
  const decode = (text = '') => decodeHTMLStrict(text.trim()) || undefined;
  return { description: decode(description), body: decode(body?.replace(BODY_MARKS.end, '')) };
}

function isReadingList({ attributes }: Element): boolean {
  return attributes.get('id') === SAFARI_READING_LIST;
}

function isContainer(heading: Element): boolean {
  return isReadingList(heading) || CONTAINER_MARKS.some((mark) => heading.attributes.has(mark));
}

/** Each link in a folder asks for its name. */
const folderNames = new WeakMap<Element, string>();

/** No more is read than could be a tag, even if it is escaped. */
function folderName(heading: Element): string {
  const name = folderNames.get(heading) ?? oneLine(heading.content.slice(0, 10 * ENTRY_LIMITS.tag));
  folderNames.set(heading, name);
  return name;
}

function oneLine(html: string): string {
  return decodeHTMLStrict(html.replace(/[ \t\n]+/g, ' '));
}

/** The export of a blog has HTML in it too, but does not start with any. */
function startsAsHtml(text: string): boolean {
  const start = text.replace(/^\s*<\?xml[^>]*>(?=\s*<(!doctype|html))/i, '');
  return /^\s*<(!doctype|!--|html|head|body|meta|title|h[1-3]|d[lt]|[uo]l|li)/i.test(start);
}

/** The HTML that every browser, and most bookmark services, export. */
export const netscape = bookmarkFormat({
  label: phrase('Bookmarks in HTML'),
  detect: ({ headText }) =>
    startsAsHtml(headText) && /netscape-bookmark-file|<dt>\s*<(a|h3)[\s>]/i.test(headText),
  scan,
});

export const readLaterHtml = bookmarkFormat({
  label: phrase('Pocket or Instapaper HTML'),
  detect: ({ headText }) =>
    startsAsHtml(headText) && /\stime_added=|<title>(pocket|instapaper:) export/i.test(headText),
  scan,
});
