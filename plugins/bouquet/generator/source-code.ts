// Writes values as TypeScript, laid out as Biome would lay them out. Names from a database are only
// ever string literals, so none of them can become code.

export type Literal = string | boolean | Code | Literal[] | { [key: string]: Literal | undefined };

/** Source that is written as it is. */
export class Code {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

const LINE_WIDTH = 100;
const INDENT = '  ';
/** Biome keeps a long string beside a key of up to this length. */
const SHORT_KEY = 4;
const WIDE =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}ー\u3000-\u303e\uff01-\uff60]/gu;

export function stringLiteral(text: string): string {
  const count = (quote: string) => text.split(quote).length;
  const quote = count("'") > count('"') ? '"' : "'";
  const escaped = text
    .replaceAll('\\', '\\\\')
    .replaceAll(quote, `\\${quote}`)
    .replace(/[\p{C}\p{Zl}\p{Zp}]|\$(?=\{)/gu, (character) => {
      return `\\u{${character.codePointAt(0)?.toString(16)}}`;
    });
  return quote + escaped + quote;
}

/** The statement or the property `before VALUE after`, on one line if it fits. */
export function layOut(before: string, value: Literal, after: string, indent = ''): string {
  const line = indent + before + inline(value) + after;
  const fits = widthOf(line) <= LINE_WIDTH && !isAlwaysExpanded(value);
  return fits ? line : expand(before, value, after, indent);
}

/** The same with one line for each member. */
export function expand(before: string, value: Literal, after: string, indent = ''): string {
  const inner = indent + INDENT;
  if (typeof value !== 'object' || value instanceof Code) {
    const staysBeside = before.length <= SHORT_KEY + ': '.length;
    const start = staysBeside ? before : `${before.trimEnd()}\n${inner}`;
    return indent + start + inline(value) + after;
  }
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const members = membersOf(value).map(([key, member]) => layOut(key, member, ',', inner));
  return [indent + before + open, ...members, indent + close + after].join('\n');
}

function inline(value: Literal): string {
  if (typeof value === 'string') return stringLiteral(value);
  if (typeof value === 'boolean') return String(value);
  if (value instanceof Code) return value.source;
  const members = membersOf(value).map(([key, member]) => key + inline(member));
  return Array.isArray(value) ? `[${members.join(', ')}]` : `{ ${members.join(', ')} }`;
}

function membersOf(value: Literal[] | Record<string, Literal | undefined>): [string, Literal][] {
  if (Array.isArray(value)) return value.map((item) => ['', item]);
  return Object.entries(value).flatMap(([key, member]) =>
    member === undefined ? [] : [[`${key}: `, member]],
  );
}

/** Biome gives each of several objects in a list a line of its own. */
function isAlwaysExpanded(value: Literal): boolean {
  const isObject = (item: Literal) => typeof item === 'object' && !(item instanceof Code);
  return Array.isArray(value) && value.length > 1 && value.every(isObject);
}

function widthOf(line: string): number {
  return [...line.replace(/[\p{Mn}\p{Me}]/gu, '').replace(WIDE, '  ')].length;
}
