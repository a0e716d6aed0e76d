import { stringify } from 'csv-stringify/sync';

export type CsvCell = string | number | bigint | null | undefined;

/** CSV lines in which no cell can run as a spreadsheet formula. */
export function toCsv(rows: CsvCell[][]): string {
  return stringify(rows, {
    escape_formulas: true,
    record_delimiter: 'windows',
    quoted_string: true,
  });
}
