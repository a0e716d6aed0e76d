import { failed, phrase } from 'rubric-cms';
import { type ImportFormat, type ImportRecord, readThrough } from 'rubric-cms/plugins/transfer';
import type { Destination } from './imported-posts.ts';

interface Reader {
  /** Only finds where each record starts and ends. Throws a `FailureError` beyond a limit. */
  splitRecords(text: AsyncIterable<string>): AsyncIterable<unknown>;
  readRecords(text: AsyncIterable<string>, destination: Destination): AsyncIterable<ImportRecord>;
}

/** The readers and their parser are loaded on first use, since most runs import nothing. */
function readingWith(load: () => Promise<Reader>): ImportFormat['read'] {
  return async (source, context) => {
    const destination = await (await import('./imported-posts.ts')).Destination.of(context);
    if (failed(destination)) return destination;
    const reader = await load();
    const refusal = await readThrough(reader.splitRecords(source.text(() => {})));
    return refusal ?? reader.readRecords(source.text(context.warn), destination);
  };
}

export const movableTypeImport: ImportFormat = {
  label: phrase('Movable Type export'),
  detect: ({ headText }) =>
    /^(AUTHOR|TITLE|DATE|STATUS):/m.test(headText.slice(0, 4000)) &&
    /^-{5}(-{3})?[ \t\r]*$/m.test(headText) &&
    !/^\s*[<{[]/.test(headText),
  read: readingWith(() => import('./movable-type-reader.ts')),
};

export const wxrImport: ImportFormat = {
  label: phrase('WordPress export'),
  detect: ({ headText }) => /<rss\b[^>]*["']https?:\/\/wordpress\.org\/export\//.test(headText),
  read: readingWith(() => import('./wxr-reader.ts')),
};
