import { lazyPackage, messageOf, translate } from 'rubric-cms';
import type { Token } from 'stream-json/parser.js';
import { damagedAt, IMPORT_LIMITS, nestedTooDeeply, recordTooLong } from './limits.ts';

const assembling = lazyPackage<typeof import('stream-json/assembler.js')>(
  'stream-json/assembler.js',
  import.meta,
);
const parsing = lazyPackage<typeof import('stream-json/parser.js')>(
  'stream-json/parser.js',
  import.meta,
);

export type JsonPath = (string | number)[];

export interface ListItem {
  /** Its members. Empty for an item that is not an object. */
  fields: Record<string, unknown>;
  /** The path of its list. */
  path: JsonPath;
  index: number;
}

/** A folder is an object and a list. The rest is room for the root and for a record's own parts. */
const MAX_JSON_DEPTH = 2 * IMPORT_LIMITS.depth + 8;
const ENDS_A_VALUE = /^(end(Object|Array)|(string|number|null|true|false)Value)$/;

/**
 * Gives the items of the wanted lists of a JSON document, each as soon as it is complete, and keeps
 * none of them. So where the lists nest, an item comes after its children, and without them.
 */
export async function* itemsOfLists(
  pieces: AsyncIterable<string>,
  isWanted: (path: JsonPath) => boolean,
): AsyncGenerator<ListItem> {
  const tokenize = createTokenizer();
  const { default: Assembler } = assembling();
  const assembler = new Assembler();
  let line = 1;
  let heldLength = 0;

  for await (const piece of pieces) {
    // Line by line, because the parser's errors name no place.
    for (const text of piece.split(/(?<=\n)/)) {
      heldLength += text.length;
      if (heldLength > IMPORT_LIMITS.recordLength) throw recordTooLong(line);
      for (const token of tokenize(text, line)) {
        const list = assembler.consume(token).current;
        if (!Array.isArray(list) || assembler.done || !ENDS_A_VALUE.test(token.name)) continue;
        const { path } = assembler;
        if (!isWanted(path)) continue;
        yield { fields: fieldsOf(list.pop()), path, index: list.length };
        list.push(null);
        heldLength = 0;
      }
      if (text.endsWith('\n')) line += 1;
    }
  }
  if (!assembler.done) throw damagedAt(line, translate('It ends too early.'));
}

function createTokenizer(): (text: string, line: number) => Token[] {
  const parse = parsing().jsonParser({ streamValues: false, maxDepth: MAX_JSON_DEPTH });
  return (text, line) => {
    try {
      const tokens = parse(text);
      return typeof tokens === 'symbol' ? [] : tokens.values;
    } catch (error) {
      if (/maxDepth/.test(messageOf(error))) throw nestedTooDeeply(line);
      throw damagedAt(line, messageOf(error).replace(/^Parser cannot parse input: /, ''));
    }
  };
}

export function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};
}

/** A member as text, whichever plain type it was written in. */
export function textOf(value: unknown): string | undefined {
  return ['string', 'number', 'boolean'].includes(typeof value) ? String(value) : undefined;
}
