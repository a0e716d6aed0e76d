import { lazyPackage } from '../loading/lazy-package.ts';

const csv = lazyPackage<typeof import('csv-stringify/sync')>('csv-stringify/sync', import.meta);

export type CsvCell = string | number | bigint | null | undefined;

/** CSV lines in which no cell can run as a spreadsheet formula. */
export function toCsv(rows: CsvCell[][]): string {
  return csv().stringify(rows, {
    escape_formulas: true,
    record_delimiter: 'windows',
    quoted_string: true,
  });
}
