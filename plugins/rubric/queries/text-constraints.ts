import {
  ExtensionPoint,
  foldAccents,
  foldCase,
  phrase,
  type RawBuilder,
  sql,
  translate,
} from 'rubric-cms';
import { keysMentioning, mentions } from '../storage/words.ts';
import type { Constraint, ConstraintContext } from './constraints.ts';

export const MAX_TEXT_LENGTH = 1000;

/**
 * More text in which a word may be found. It gives a subquery for the ids of the entries whose text
 * holds `folded`, which has been through `foldAccents`, or undefined if it has none for this viewer.
 */
export type TextSource = (
  folded: string,
  context: ConstraintContext,
) => RawBuilder<unknown> | undefined;

export const textSources = new ExtensionPoint<TextSource>('text source');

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
      return { where, words: [text], description: translate(description, text) };
    },
  };
}

/** One substring, anywhere in the entry or in the text that plugins keep for it. */
const anywhere: Constraint = {
  clause(text, context) {
    if (text === '') return {};
    if (text.length > MAX_TEXT_LENGTH) return undefined;
    const { site } = context;
    const elsewhere = site
      .registry(textSources)
      .items()
      .flatMap((source) => source(foldAccents(text), context) ?? []);
    const subqueries = [keysMentioning(site.db.dialect, text), ...elsewhere];
    return {
      where: sql`entries.id in (${sql.join(subqueries, sql` union all `)})`,
      words: [text],
      description: translate('matching “[_1]”', text),
    };
  },
};

export const textConstraints: Record<string, Constraint> = {
  text: anywhere,
  like: substringOf(['title', 'description', 'body'], phrase('containing “[_1]”')),
  desc_like: substringOf(
    ['title', 'description'],
    phrase('with “[_1]” in the title or description'),
  ),
  body_like: substringOf(['body'], phrase('with “[_1]” in the body')),
};
