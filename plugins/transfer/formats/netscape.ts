import { decodeHTMLStrict } from 'entities';
import { phrase, singleLine, translate } from 'rubric-cms';
import { SYSTEM_TAGS, schemeOf, type Tag } from 'rubric-cms/plugins/rubric';
import { parseTime } from '../importing/dates.ts';
import type { ImportFormat, ImportRecord } from '../importing/import-format.ts';
import {
  countLines,
  type Element,
  leadingElement,
  scanStructure,
  type Token,
} from './netscape-scanner.ts';

const SIGNS = /<!doctype\s+netscape-bookmark-file|<dt>\s*<(a|h3)[\s>]/i;

// Browsers mark the folders that are only their own containers, and those make no tag.
const CONTAINER_MARKS = ['personal_toolbar_folder', 'unfiled_bookmarks_folder'];

// Shaarli exports a note with a link to itself.
const NOTE_ADDRESS = /^(\?[\w@-]+|\.?\/?([\w-]+\/)*shaare\/[\w@-]+\/?)?$/;

interface Bookmark {
  link: Element;
  line: number;
  folders: string[];
  description?: string;
}

async function* readBookmarks(tokens: AsyncIterable<Token>): AsyncGenerator<Bookmark> {
  const folders: string[] = [];
  let heading = '';
  let bookmark: Bookmark | undefined;

  for await (const { tag, text, line } of tokens) {
    if (tag === 'dd') {
      if (bookmark) bookmark.description = [bookmark.description, text].filter(Boolean).join('\n');
      continue;
    }
    if (bookmark) yield bookmark;
    bookmark = undefined;
    if (tag === 'dl') folders.push(heading);
    if (tag === '/dl') folders.pop();
    heading = '';

    // A hand-written file may have links without a <DT> of their own.
    let rest = tag === 'start' ? '' : text;
    for (let element = nextElement(rest); element; element = nextElement(rest)) {
      const linesBefore = countLines(text.slice(0, text.length - rest.trimStart().length));
      if (bookmark) yield bookmark;
      bookmark =
        element.name === 'a'
          ? { link: element, line: line + linesBefore, folders: folders.filter(Boolean) }
          : undefined;
      if (element.name === 'h3') heading = folderName(element);
      rest = element.rest;
    }
  }
  if (bookmark) yield bookmark;
}

function nextElement(text: string): Element | undefined {
  const start = text.search(/<(a|h3)[\s>]/i);
  return start < 0 ? undefined : leadingElement(text.slice(start));
}

function folderName({ attributes, content }: Element): string {
  return CONTAINER_MARKS.some((mark) => attributes.has(mark))
    ? ''
    : singleLine(decodeHTMLStrict(content));
}

function toRecord({ link, line, folders, description }: Bookmark): ImportRecord {
  const { attributes } = link;
  const warnings: string[] = [];
  const href = attributes.get('href')?.trim() ?? '';
  const isNote = schemeOf(href) === undefined && NOTE_ADDRESS.test(href);
  const text =
    description === undefined
      ? attributes.get('description')?.trim()
      : readDescription(description);
  const created = readTime(attributes.get('add_date'), warnings);
  const modified = readTime(attributes.get('last_modified'), warnings);

  return {
    place: translate('line [_1]', line),
    isPrivate: readFlag(attributes.get('private')),
    warnings,
    entry: {
      uri: isNote ? null : href,
      title: decodeHTMLStrict(link.content).replace(/\s+/g, ' ').trim(),
      ...(isNote ? { body: text || null } : { description: text || null }),
      tags: readTags(attributes, folders),
      created: created ?? modified,
      modified:
        created !== undefined && modified !== undefined ? Math.max(created, modified) : undefined,
    },
  };
}

/** Firefox puts the rule that separates bookmarks after the description of the one before. */
function readDescription(html: string): string {
  return decodeHTMLStrict(
    html.trim().replace(/(<(hr|\/dd|\/dt|\/body|\/html)>\s*){1,10}$/i, ''),
  ).trim();
}

function readFlag(value: string | undefined): boolean | undefined {
  return value?.trim() ? !/^(0|false|no)$/i.test(value.trim()) : undefined;
}

function readTime(value: string | undefined, warnings: string[]): number | undefined {
  if (!value?.trim() || Number(value) === 0) return undefined;
  const time = parseTime(value);
  if (time === undefined)
    warnings.push(translate('The date “[_1]” was not understood, and was left out.', value));
  return time;
}

function readTags(attributes: Map<string, string>, folders: string[]): Tag[] {
  const list = attributes.get('tags') ?? '';
  const names = list.split(list.includes(',') ? ',' : /\s+/).map((name) => name.trim());
  const flags = readFlag(attributes.get('toread')) ? [SYSTEM_TAGS.unread] : [];
  const plain = [folders.join('/'), ...flags].map((name) => ({ name, value: null }));
  return [...names.map(toTag), ...plain].filter((tag) => tag.name !== '');
}

function toTag(text: string): Tag {
  const [, name = text, value = null] = /^([^:]+):(.+)$/s.exec(text) ?? [];
  return { name, value };
}

/** The HTML that every browser, and most bookmark services, export. */
export const netscape: ImportFormat = {
  label: phrase('Bookmarks in HTML'),
  detect: ({ headText }) => SIGNS.test(headText) || headText.trim() === '',
  async read(source, { warn }) {
    async function* records() {
      for await (const bookmark of readBookmarks(scanStructure(source.text(warn))))
        yield toRecord(bookmark);
    }
    return records();
  },
};
