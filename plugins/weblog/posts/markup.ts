import { PLAIN_TEXT, phrase, type TextFilter } from 'rubric-cms';
import { SYSTEM_TAGS, type Tag, withoutTags } from 'rubric-cms/plugins/rubric';

export const HTML = 'html';
export const HTML_WITH_BREAKS = 'html_breaks';

const BLOCK =
  /^<\/?(h[1-6]|table|t[rdh]|[oud]l|li|p|pre|center|blockquote|address|div|hr|figure)\b/i;
const PREFORMATTED = /(<pre\b.*?(?:<\/pre>|$))/is;

/** As Movable Type and WordPress do: paragraphs and line breaks, except around block elements. */
function convertBreaks(html: string): string {
  const pieces = html
    .replace(/\r\n?/g, '\n')
    .replace(/<!--.*?(-->|$)/gs, '')
    .split(PREFORMATTED);
  return pieces
    .flatMap((piece, index) => (index % 2 === 1 ? piece : piece.split(/\n[ \t]*\n/)))
    .map((chunk) => chunk.trim())
    .filter((chunk) => chunk !== '')
    .map((chunk) => (BLOCK.test(chunk) ? chunk : `<p>${chunk.replaceAll('\n', '<br />\n')}</p>`))
    .join('\n\n');
}

/** What other blog tools write. The kernel sanitizes the result, as it does any filter's. */
export const htmlFilters: Record<string, TextFilter> = {
  [HTML]: {
    label: phrase('HTML'),
    docs: 'https://developer.mozilla.org/docs/Web/HTML',
    onFormat: (text) => text,
  },
  [HTML_WITH_BREAKS]: { label: phrase('HTML, converting line breaks'), onFormat: convertBreaks },
};

export function withMarkup(tags: readonly Tag[], key: string): Tag[] {
  const others = withoutTags(tags, SYSTEM_TAGS.markup);
  return key === PLAIN_TEXT ? others : [...others, { name: SYSTEM_TAGS.markup, value: key }];
}

/** The text filter for a value of Movable Type's “convert breaks”. */
export function markupFromMovableType(value: string): string {
  const key = value.trim().toLowerCase();
  if (['0', 'richtext', 'none'].includes(key)) return HTML;
  if (['', '1', '__default__'].includes(key)) return HTML_WITH_BREAKS;
  return key.startsWith('markdown') ? 'markdown' : key;
}

export function markupToMovableType(key: string): string {
  if (key === HTML) return '0';
  return key === HTML_WITH_BREAKS ? '__default__' : key;
}

const MORE = '\n\n<!--more-->\n\n';

/** An entry has one body. Movable Type's two are joined by a comment that no page shows. */
export function joinExtended(body: string, extended: string): string {
  return extended.trim() === '' ? body : body + MORE + extended;
}

export function splitExtended(text: string): [body: string, extended: string] {
  const at = text.indexOf(MORE);
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + MORE.length)];
}
