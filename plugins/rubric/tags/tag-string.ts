import { failure, type Result } from 'rubric-cms';
import { type Tag, tagKey } from './tags.ts';

const QUOTED = String.raw`"(?:\\.|[^"\\])*"`;
const NAME = String.raw`${QUOTED}|[^\s,"][^\s,:]*`;
const VALUE = String.raw`${QUOTED}|(?!")[^\s,]*`;
const TAG = new RegExp(String.raw`[\s,]*(${NAME})(?::(${VALUE}))?(?=[\s,]|$)`, 'sy');
/** What Arabic, Chinese and Japanese keyboards give for a comma. */
const OTHER_COMMAS = /[،，、]/;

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

/** As a person types them: with any script's comma, and `perl+web` as two tags but `c++` as one. */
export function parseTypedTags(text: string): Result<Tag[]> {
  const joiningPlus = /(?<=[\p{L}\p{M}\p{N}_.*"-])\+(?=[\p{L}\p{N}_.*@"])/u;
  return parseTagString(replaceOutsideQuotes(text, `${joiningPlus.source}|${OTHER_COMMAS.source}`));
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
  const quotedName = quoteIf(/[\s,:"]|[^+]\+[^+]/, name);
  return value === null ? quotedName : `${quotedName}:${quoteIf(/[\s,"+]/, value)}`;
}

function quoteIf(special: RegExp, text: string): string {
  return special.test(text) || OTHER_COMMAS.test(text) ? quote(text) : text;
}

function matchAt(text: string, position: number): RegExpExecArray | null {
  TAG.lastIndex = position;
  return TAG.exec(text);
}

function replaceOutsideQuotes(text: string, separator: string): string {
  const pattern = new RegExp(`(?<![^\\s,،，、:+])(${QUOTED})|${separator}`, 'gsu');
  return text.replace(pattern, (_match, kept) => kept ?? ' ');
}

function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

function unquote(token: string): string {
  return token.startsWith('"') ? token.slice(1, -1).replace(/\\(["\\])/g, '$1') : token;
}
