import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

export type FileToWrite = [file: string, content: string | Buffer];

/** Makes the folders too. */
export function writeFiles(files: FileToWrite[]): void {
  for (const folder of new Set(files.map(([file]) => dirname(file))))
    mkdirSync(folder, { recursive: true });
  for (const [file, content] of files) writeFileSync(file, content);
}
