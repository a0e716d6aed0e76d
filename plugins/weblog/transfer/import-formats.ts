import { failed, phrase } from 'rubric-cms';
import type { ImportFormat, ImportRecord } from 'rubric-cms/plugins/transfer';
import type { Destination } from './imported-posts.ts';

interface Reader {
  readRecords(text: AsyncIterable<string>, destination: Destination): AsyncIterable<ImportRecord>;
}

/** The readers and their parser are loaded on first use, since most runs import nothing. */
function readingWith(load: () => Promise<Reader>): ImportFormat['read'] {
  return async (source, context) => {
    const destination = await (await import('./imported-posts.ts')).Destination.of(context);
    return failed(destination)
      ? destination
      : (await load()).readRecords(source.text(context.warn), destination);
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
