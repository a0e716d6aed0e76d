// A bookmark file only looks like HTML: exporters leave `<script>` and the like unescaped in titles
// and descriptions, where an HTML parser would swallow every later bookmark. So only the few tags
// that give the file its structure count as tags here, and all else is text.

import { decodeHTMLAttribute } from 'entities';

export interface Token {
  /** In lower case, with a slash if it closes: `dl`, `/dl`, `dd`, `dt`. */
  tag: string;
  /** The rest of the file up to the next such tag. */
  text: string;
  line: number;
}

const STRUCTURE = /<(\/?dl|dt|dd)(?:\s[^<>]{0,200})?>/gi;
const LONGEST_TAG = 210;

export async function* scanStructure(pieces: AsyncIterable<string>): AsyncGenerator<Token> {
  let token: Token = { tag: 'start', text: '', line: 1 };
  let tail = '';
  for await (const piece of pieces) {
    const text = tail + piece;
    let position = 0;
    for (const match of text.matchAll(STRUCTURE)) {
      token.text += text.slice(position, match.index);
      yield token;
      const line = token.line + countLines(token.text) + countLines(match[0]);
      token = { tag: (match[1] as string).toLowerCase(), text: '', line };
      position = match.index + match[0].length;
    }
    // The end of a piece may be the start of a tag, so it is scanned again with the next.
    const settled = Math.max(position, text.length - LONGEST_TAG);
    token.text += text.slice(position, settled);
    tail = text.slice(settled);
  }
  yield { ...token, text: token.text + tail };
}

export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count += 1;
  return count;
}

export interface Element {
  name: string;
  /** By lower-case name. */
  attributes: Map<string, string>;
  /** Still with its entities. */
  content: string;
  /** What follows its closing tag. */
  rest: string;
}

const OPENING = /^\s*<(a|h3)(?=[\s>])/i;
const ATTRIBUTE = /\s*([^\s=>]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]*)))?/y;

/** The link or the folder heading with which the text starts. */
export function leadingElement(text: string): Element | undefined {
  const opening = OPENING.exec(text);
  if (!opening) return undefined;
  const name = (opening[1] as string).toLowerCase();
  const attributes = new Map<string, string>();
  let position = opening[0].length;
  ATTRIBUTE.lastIndex = position;
  for (let match = ATTRIBUTE.exec(text); match; match = ATTRIBUTE.exec(text)) {
    const [, key = '', double, single, bare] = match;
    attributes.set(key.toLowerCase(), decodeHTMLAttribute(double ?? single ?? bare ?? ''));
    position = ATTRIBUTE.lastIndex;
  }

  const after = text.slice(position).replace(/^[^>]*>?/, '');
  const closing = new RegExp(`</${name}\\s*>`, 'i').exec(after);
  const rest = closing ? after.slice(closing.index + closing[0].length) : '';
  return { name, attributes, content: after.slice(0, closing?.index), rest };
}
