import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type CsvCell, randomToken, toCsv } from 'rubric-cms';
import type { Row } from '../databases/connection.ts';
import { holdsNumbers } from '../schema/column-types.ts';
import { type Column, labelOf } from '../schema/tables.ts';

/** It has no name, so it is gone when it is closed, even by a crash. */
export async function openScratchFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `rubric-${randomToken()}`);
  const file = await open(path, 'wx+', 0o600);
  await unlink(path);
  return file;
}

export async function writeCsv(
  file: FileHandle,
  columns: Column[],
  batches: AsyncIterable<Row[]>,
): Promise<void> {
  const isNumeric = columns.map(holdsNumbers);
  const toCells = (row: Row) =>
    row.map((value, index) => (value !== null && isNumeric[index] ? toNumber(value) : value));
  // The byte-order mark tells spreadsheets that the file is UTF-8.
  await file.appendFile(`\ufeff${toCsv([columns.map(labelOf)])}`);
  for await (const rows of batches) await file.appendFile(toCsv(rows.map(toCells)));
}

/** As text, -5 would be taken for a formula and escaped. What a number would round stays text. */
function toNumber(text: string): CsvCell {
  if (/^-?(0|[1-9]\d*)$/.test(text)) return BigInt(text);
  const digits = text.includes('.') ? text.replace(/\.?0+$/, '') : text;
  return /^-?\d/.test(text) && String(Number(text)) === digits ? Number(text) : text;
}
