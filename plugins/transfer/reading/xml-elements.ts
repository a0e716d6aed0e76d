import { lazyPackage } from 'rubric-cms';
import { damagedAt, IMPORT_LIMITS, nestedTooDeeply, recordTooLong } from './limits.ts';

const saxes = lazyPackage<typeof import('saxes')>('saxes', import.meta);

export interface XmlElement {
  attributes: Record<string, string>;
  line: number;
}

/** Services let control characters into their XML, and those spoil no more than their own text. */
const HARMLESS = /^(disallowed character|malformed character entity)\.$/;

/** The elements of one name. The parser knows no entities but XML's own, and fetches nothing. */
export async function* elementsNamed(
  pieces: AsyncIterable<string>,
  wanted: string,
): AsyncGenerator<XmlElement> {
  const { SaxesParser } = saxes();
  const parser = new SaxesParser();
  const found: XmlElement[] = [];
  let depth = 0;
  let line = 1;
  let lastTagAt = 0;
  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: /, '');
    if (!HARMLESS.test(cause)) throw damagedAt(parser.line, cause);
  });
  parser.on('opentagstart', () => {
    depth += 1;
    ({ line, position: lastTagAt } = parser);
    if (depth > IMPORT_LIMITS.depth) throw nestedTooDeeply(line);
  });
  parser.on('opentag', ({ name, attributes }) => {
    if (name === wanted) found.push({ attributes, line });
  });
  parser.on('closetag', () => {
    depth -= 1;
  });

  for await (const piece of pieces) {
    // XML allows nothing before its declaration, but people leave blank lines there.
    parser.write(parser.position === 0 ? piece.trimStart() : piece);
    if (parser.position - lastTagAt > IMPORT_LIMITS.recordLength) throw recordTooLong(line);
    yield* found.splice(0);
  }
  parser.close();
}
