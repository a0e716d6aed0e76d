// A page is compiled from several files joined together, so the line that Handlebars knows is not
// the one to mend. These find the file and the line by what is written there.

import { FailureError, messageOf } from '../errors/failure.ts';
import type { TemplateFile } from './template-files.ts';

/** What messages quote of the source, where they give no line. */
const QUOTES = [/There is no template ("[^"]+")/, /out of place: (.+)/, /The partial (\S+) could/];

/** Says where in its file an error of compiling is. */
export function placeInFile(error: unknown, { file, text }: TemplateFile): Error {
  const message = messageOf(error);
  const stated = / - (\d+):\d+$/.exec(message)?.[1];
  return placed(error, file, Number(stated ?? lineWith(text, quoteIn(message))));
}

/** Says in which of the files, and where, an error of rendering the joined `source` is. */
export function placeInFiles(error: unknown, source: string, files: TemplateFile[]): unknown {
  if (error instanceof FailureError) return error;
  const message = messageOf(error);
  const written = source.split('\n')[Object(error).lineNumber - 1]?.trim() ?? quoteIn(message);
  const found = files.find((each) => lineWith(each.text, written)) ?? files[0];
  return found ? placed(error, found.file, lineWith(found.text, written)) : error;
}

function placed(error: unknown, file: string, line: number): Error {
  return new Error(`${file}: ${messageOf(error)}${line ? ` (line ${line})` : ''}`, {
    cause: error,
  });
}

function quoteIn(message: string): string | undefined {
  return QUOTES.map((pattern) => pattern.exec(message)?.[1]).find(Boolean);
}

/** Counted from 1, and 0 if there is none. */
function lineWith(text: string, written: string | undefined): number {
  return written ? text.split('\n').findIndex((line) => line.includes(written)) + 1 : 0;
}
