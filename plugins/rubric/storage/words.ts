import { type Dialect, foldAccents, type RawBuilder, sql } from 'rubric-cms';
import { WORDS_INDEX } from './tables.ts';

/** A subquery for the entries that have the text anywhere, in any case and with any accents. */
export function keysMentioning(dialect: Dialect, text: string): RawBuilder<unknown> {
  return dialect.keysContaining(WORDS_INDEX, foldAccents(text));
}

/** The same, as a condition on `entries`. */
export function mentions(dialect: Dialect, text: string): RawBuilder<unknown> {
  return sql`entries.id in (${keysMentioning(dialect, text)})`;
}
