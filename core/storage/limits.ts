import { type RawBuilder, sql } from 'kysely';

/** A `limit` clause for a hot query. SQLite plans a statement anew each time if its limit is bound. */
export function limitTo(rows: number): RawBuilder<unknown> {
  return sql`limit ${sql.lit(Math.trunc(rows))}`;
}
