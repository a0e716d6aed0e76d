import { failure, type Result } from 'rubric-cms';
import { type Tag, tagKey } from './tags.ts';

const QUOTED = String.raw`"(?:\\.|[^"\\])*"`;
const NAME = String.raw`${QUOTED}|[^\s,"][^\s,:]*`;
const VALUE = String.raw`${QUOTED}|(?!")[^\s,]*`;
const TAG = new RegExp(String.raw`[\s,]*(${NAME})(?::(${VALUE}))?(?=[\s,]|$)`, 'sy');

/**
 * Reads tags that spaces or commas separate. A name or a value may be double-quoted to hold
 * anything. An empty value, as in `rating:`, is given as an empty string.
 */
export function parseTagString(text: string): Result<Tag[]> {
  const tags = new Map<string, Tag>();
  let position = 0;
  for (let match = matchAt(text, 0); match; match = matchAt(text, position)) {
    position += match[0].length;
    const tag = {
      name: unquote(match[1] ?? ''),
      value: match[2] === undefined ? null : unquote(match[2]),
    };
    const earlier = tags.get(tagKey(tag.name));
    if (earlier && tagKey(earlier.value ?? '') !== tagKey(tag.value ?? '')) {
      return failure('The tag “[_1]” is given twice, with different values.', tag.name).forField(
        'tags',
      );
    }
    if (!earlier && tag.name.trim() !== '') tags.set(tagKey(tag.name), tag);
  }

  const rest = text.slice(position).replace(/^[\s,]+/, '');
  if (rest === '') return [...tags.values()];
  return failure(
    'The quotation marks in the tags do not pair up at: [_1]',
    rest.slice(0, 40),
  ).forField('tags');
}

/** As a person types them, where `perl+web` is two tags as it always was, but `c++` is one. */
export function parseTypedTags(text: string): Result<Tag[]> {
  const joiningPlus = /(?<=[\p{L}\p{M}\p{N}_.*"-])\+(?=[\p{L}\p{N}_.*@"])/u;
  return parseTagString(replaceOutsideQuotes(text, joiningPlus.source));
}

/** In a path, which is still percent-encoded, a bare `+` separates tags and `%2B` is a plus. */
export function separatePathTags(raw: string): string {
  return replaceOutsideQuotes(raw.replace(/%22/g, '"').replace(/%5c/gi, '\\'), String.raw`\+`);
}

/** The inverse of both parsers. */
export function formatTags(tags: readonly Tag[]): string {
  return tags.map(formatTag).join(' ');
}

export function formatTag({ name, value }: Tag): string {
  const quotedName = /[\s,:"]|[^+]\+[^+]/.test(name) ? quote(name) : name;
  if (value === null) return quotedName;
  return `${quotedName}:${/[\s,"+]/.test(value) ? quote(value) : value}`;
}

function matchAt(text: string, position: number): RegExpExecArray | null {
  TAG.lastIndex = position;
  return TAG.exec(text);
}

function replaceOutsideQuotes(text: string, separator: string): string {
  const pattern = new RegExp(`(?<![^\\s,:+])(${QUOTED})|${separator}`, 'gsu');
  return text.replace(pattern, (_match, kept) => kept ?? ' ');
}

function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

function unquote(token: string): string {
  return token.startsWith('"') ? token.slice(1, -1).replace(/\\(["\\])/g, '$1') : token;
}
