import { pipeline } from 'node:stream';
import { lazyPackage, translate } from 'rubric-cms';
import { damagedAt, IMPORT_LIMITS, recordTooLong } from './limits.ts';
import { countLines } from './lines.ts';
import { LENIENT_CSV, type TableLayout } from './table-layout.ts';

const csv = lazyPackage<typeof import('csv-parse')>('csv-parse', import.meta);

/** The rows below the header that are not blank, each with the line on which it starts. */
export async function* tableRows(
  pieces: AsyncIterable<string>,
  { delimiter, firstLine }: TableLayout,
): AsyncGenerator<{ cells: string[]; line: number }> {
  const { CsvError, parse } = csv();
  const parser = parse({ ...LENIENT_CSV, delimiter, max_record_size: IMPORT_LIMITS.recordLength });
  let lastLine = 0;
  try {
    // An error of either stream ends the loop, so the pipeline's callback has nothing to do.
    for await (const { record, info } of pipeline(pieces, parser, () => {})) {
      const cells: string[] = record;
      const line = info.lines - countLines(cells.join(''));
      lastLine = info.lines;
      if (line >= firstLine && cells.some((cell) => cell.trim())) yield { cells, line };
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code === 'CSV_MAX_RECORD_SIZE') throw recordTooLong(lastLine + 1);
    const isUnclosed = error.code === 'CSV_QUOTE_NOT_CLOSED';
    throw damagedAt(
      lastLine + 1,
      isUnclosed ? translate('A quotation mark is never closed.') : error.message,
    );
  }
}
