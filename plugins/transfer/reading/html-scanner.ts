// A bookmark file only looks like HTML: exporters leave `<script>` and the like unescaped in titles
// and descriptions, where an HTML parser would swallow every later bookmark. So only the few tags
// that give the file its structure count as tags here, and all else is text.

import { decodeHTMLAttribute } from 'entities/decode';
import { IMPORT_LIMITS, recordTooLong } from './limits.ts';
import { countLines } from './lines.ts';

/** One tag of the structure, with the rest of the file up to the next. */
export interface Section {
  /** In lower case, with a slash if it closes: `dl`, `/dl`, `dt`, `dd`, `li`. Empty at the start. */
  tag: string;
  /** The tag as it was written. */
  markup: string;
  text: string;
  line: number;
}

/** A link or a heading. */
export interface Element {
  name: string;
  /** By lower-case name. */
  attributes: Map<string, string>;
  /** Still with its entities. */
  content: string;
  line: number;
}

const STRUCTURE = /<(\/?dl|dt|dd|li)(?:\s[^<>]{0,200})?>/gi;
/** What follows a tag that stands within a title: the title's end, and no start of another. */
const REST_OF_TITLE = /(?:(?!<(?:a|h3)[\s>]).){0,300}?<\/(?:a|h3)>/iy;
const AFTER_TITLE = /<\/(?:a|h3)>\s*$/i;
/** Room for a tag and the rest of a title. */
const LOOKAHEAD = 520;
const OPENING = /<(a|h1|h3)(?=[\s>])/gi;
const ATTRIBUTE = /\s*([^\s=>]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]*)))?/y;
const END_OF_TAG = /[^>]*>?/y;
// The next link also ends one that was never closed.
const END_OF_LINK = /<\/a\s*>|(?=<a\s+href\s*=)|$/gi;
const END_OF_HEADING = /<\/h\d\s*>|(?=<a\s+href\s*=)|$/gi;

export async function* scanSections(pieces: AsyncIterable<string>): AsyncGenerator<Section> {
  let section: Section = { tag: '', markup: '', text: '', line: 1 };
  let tail = '';

  /** Keeps what starts at `limit` or later as the tail. */
  function* scan(text: string, limit: number): Generator<Section> {
    let position = 0;
    for (const { 0: markup, 1: tag = '', index } of text.matchAll(STRUCTURE)) {
      if (index >= limit) break;
      section.text += text.slice(position, index);
      position = index + markup.length;
      if (isWithinTitle(text, index, position)) {
        section.text += markup;
        continue;
      }
      yield section;
      const line = section.line + countLines(section.text) + countLines(markup);
      section = { tag: tag.toLowerCase(), markup, text: '', line };
    }
    const settled = Math.max(position, limit);
    section.text += text.slice(position, settled);
    tail = text.slice(settled);
  }

  for await (const piece of pieces) {
    // The end of a piece may be the start of a tag, so it is scanned with the next.
    for (const each of scan(tail + piece, tail.length + piece.length - LOOKAHEAD)) yield each;
    if (section.text.length > IMPORT_LIMITS.recordLength) throw recordTooLong(section.line);
  }
  yield* scan(tail, tail.length);
  yield section;
}

function isWithinTitle(text: string, start: number, end: number): boolean {
  if (!matchFrom(REST_OF_TITLE, text, end)) return false;
  return !AFTER_TITLE.test(text.slice(Math.max(0, start - 50), start));
}

export function* elementsOf({ text, line: firstLine }: Section): Generator<Element> {
  let line = firstLine;
  let countedTo = 0;
  let opening = matchFrom(OPENING, text, 0);
  while (opening) {
    line += countLines(text.slice(countedTo, opening.index));
    countedTo = opening.index;
    const name = (opening[1] as string).toLowerCase();
    const { attributes, end } = readAttributes(text, opening.index + opening[0].length);
    const closing = matchFrom(name === 'a' ? END_OF_LINK : END_OF_HEADING, text, end);
    const contentEnd = closing?.index ?? text.length;
    yield { name, attributes, content: text.slice(end, contentEnd), line };
    opening = matchFrom(OPENING, text, contentEnd);
  }
}

function readAttributes(text: string, start: number) {
  const attributes = new Map<string, string>();
  let position = start;
  let match = matchFrom(ATTRIBUTE, text, position);
  while (match) {
    const [whole, name = '', doubleQuoted, singleQuoted, bare = ''] = match;
    attributes.set(name.toLowerCase(), decodeHTMLAttribute(doubleQuoted ?? singleQuoted ?? bare));
    position += whole.length;
    match = matchFrom(ATTRIBUTE, text, position);
  }
  return { attributes, end: position + (matchFrom(END_OF_TAG, text, position)?.[0].length ?? 0) };
}

function matchFrom(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(text);
}
