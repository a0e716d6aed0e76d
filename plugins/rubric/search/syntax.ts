import { type Token, tokenize } from './tokens.ts';

/** A search, understood. `#tag` is the operator `#`, whose value is a tag string. */
export type Search =
  | { kind: 'all' | 'any'; parts: Search[] }
  | { kind: 'not'; part: Search }
  | { kind: 'text'; text: string }
  /** `typed` is what to look for if the operator does not exist or refuses the value. */
  | { kind: 'operator'; name: string; value: string; typed: string };

/** Takes any text: what is not complete syntax is text to look for. */
export function parseSearch(text: string): Search {
  return readAlternatives(tokenize(text));
}

export function countTerms(search: Search): number {
  if ('parts' in search) return search.parts.reduce((sum, part) => sum + countTerms(part), 0);
  return search.kind === 'not' ? countTerms(search.part) : 1;
}

/** Consumes tokens to the end of the group in hand. `or` binds more loosely than a space. */
function readAlternatives(tokens: Token[]): Search {
  const alternatives: Search[] = [];
  let parts: Search[] = [];
  for (let token = tokens.shift(); token && token.kind !== 'close'; token = tokens.shift()) {
    const isBetweenTerms = parts.length > 0 && tokens.length > 0 && tokens[0]?.kind !== 'close';
    if (token.kind === 'open') {
      const group = readAlternatives(tokens);
      parts.push(token.isNegated ? { kind: 'not', part: group } : group);
    } else if (isBetweenTerms && token.text.toLowerCase() === 'or') {
      alternatives.push(joined('all', parts));
      parts = [];
    } else {
      parts.push(readTerm(token.text));
    }
  }
  return joined('any', [...alternatives, joined('all', parts)]);
}

function joined(kind: 'all' | 'any', parts: Search[]): Search {
  return parts.length === 1 ? (parts[0] as Search) : { kind, parts };
}

function readTerm(typed: string): Search {
  // Two hyphens start a command's option, which people do search for.
  if (/^-[^-]/.test(typed)) return { kind: 'not', part: readTerm(typed.slice(1)) };
  if (/^#./s.test(typed)) return { kind: 'operator', name: '#', value: typed.slice(1), typed };
  const [, name, value = ''] = /^([a-z_]+):(.+)$/is.exec(typed) ?? [];
  if (name) return { kind: 'operator', name: name.toLowerCase(), value: unquote(value), typed };
  return { kind: 'text', text: unquote(typed) };
}

function unquote(text: string): string {
  return /^"([^"]+)"$/.exec(text)?.[1] ?? text;
}
