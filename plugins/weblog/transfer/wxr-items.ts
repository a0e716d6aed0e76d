import { Parser } from 'htmlparser2';
import { IMPORT_LIMITS, nestedTooDeeply, recordTooLong } from 'rubric-cms/plugins/transfer';

export interface Element {
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: Element[];
  /** Whether the file ends inside it. */
  isCutOff?: boolean;
}

const AFTER_LINE_END = /(?<=\n)/;

/** WordPress often writes XML that is not well formed, so the parser is a lenient one. It defines no entities. */
export async function* itemsOf(
  pieces: AsyncIterable<string>,
  onEarlyEnd: () => void = () => {},
): AsyncGenerator<Element> {
  const items: Element[] = [];
  const open: Element[] = [];
  let isWhole = false;
  let depth = 0;
  let line = 1;
  let held = { line, length: 0 };
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        depth += 1;
        if (depth > IMPORT_LIMITS.depth) throw nestedTooDeeply(line);
        if (open.length === 0) held = { line, length: 0 };
        if (open.length === 0 && name !== 'item') return;
        const element = { name, attributes, text: '', children: [] };
        open.at(-1)?.children.push(element);
        open.push(element);
      },
      ontext(text) {
        const element = open.at(-1);
        if (element) element.text += text;
      },
      onclosetag(name, isImplied) {
        depth -= 1;
        if (name === 'rss' && !isImplied) isWhole = true;
        const element = open.pop();
        if (element && open.length === 0) items.push({ ...element, isCutOff: isImplied });
      },
    },
    { xmlMode: true },
  );
  for await (const piece of pieces) {
    for (const part of piece.split(AFTER_LINE_END)) {
      parser.write(part);
      held.length += part.length;
      if (held.length > IMPORT_LIMITS.recordLength) throw recordTooLong(held.line);
      if (part.endsWith('\n')) line += 1;
    }
    yield* items.splice(0);
  }
  parser.end();
  yield* items;
  // An item that is cut off is reported itself.
  if (!isWhole && !items.at(-1)?.isCutOff) onEarlyEnd();
}
