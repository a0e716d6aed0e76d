import {
  type Dialect,
  foldAccents,
  foldCase,
  phrase,
  type RawBuilder,
  sql,
  translate,
} from 'rubric-cms';
import { WORDS_INDEX } from '../storage/tables.ts';
import { allOf, type Constraint } from './constraints.ts';

const MAX_TEXT_LENGTH = 1000;
const MAX_WORDS = 20;

/** Entries that have the text anywhere, link and tags included, in any case and with any accents. */
export function mentions(dialect: Dialect, text: string): RawBuilder<unknown> {
  return sql`entries.id in (${dialect.keysContaining(WORDS_INDEX, foldAccents(text))})`;
}

/** One substring of the given columns. The index narrows the entries, and the columns decide. */
function substringOf(columns: string[], description: string): Constraint {
  return {
    clause(text, { site }) {
      if (text === '') return {};
      if (text.length > MAX_TEXT_LENGTH) return undefined;
      const { dialect } = site.db;
      const inColumns = columns.map((column) =>
        dialect.contains(`texts.${column}`, foldCase(text)),
      );
      const where = sql`${mentions(dialect, text)} and exists (
        select 1 from entry_texts as texts
        where texts.entry_id = entries.id and (${sql.join(inColumns, sql` or `)}))`;
      return { where, description: translate(description, text) };
    },
  };
}

/** The search box: every word or quoted phrase must be found, each anywhere in the entry. */
const search: Constraint = {
  clause(text, { site }) {
    const words = [...text.matchAll(/"([^"]+)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
    if (words.length === 0) return {};
    if (words.length > MAX_WORDS || text.length > MAX_TEXT_LENGTH) return undefined;
    const where = allOf(words.map((word) => mentions(site.db.dialect, word)));
    return { where, description: translate('matching “[_1]”', text.trim()) };
  },
};

export const textConstraints: Record<string, Constraint> = {
  q: search,
  like: substringOf(['title', 'description', 'body'], phrase('containing “[_1]”')),
  desc_like: substringOf(
    ['title', 'description'],
    phrase('with “[_1]” in the title or description'),
  ),
  body_like: substringOf(['body'], phrase('with “[_1]” in the body')),
};
