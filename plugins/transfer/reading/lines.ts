import { IMPORT_LIMITS, recordTooLong } from './limits.ts';

export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count += 1;
  return count;
}

/** The lines that are not blank, trimmed, with their numbers. */
export async function* filledLines(
  pieces: AsyncIterable<string>,
): AsyncGenerator<{ text: string; line: number }> {
  let text = '';
  let line = 1;
  for await (const piece of pieces) {
    const [continuation, ...newLines] = piece.split('\n');
    text += continuation;
    if (text.length > IMPORT_LIMITS.recordLength) throw recordTooLong(line);
    for (const next of newLines) {
      if (text.trim()) yield { text: text.trim(), line };
      text = next;
      line += 1;
    }
  }
  if (text.trim()) yield { text: text.trim(), line };
}
