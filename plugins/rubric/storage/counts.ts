// Totals of listed entries, kept in step with every write, so that a count costs the same at any size.

import { type Database, inBatches, ROWS_PER_INSERT, sql } from 'rubric-cms';
import type { Placement, Tables } from './tables.ts';
import { type Viewer, visibleTo } from './visibility.ts';

/** Only `tag` has keys. `repeated` counts the entries that `first_only` drops. */
export type Facet = 'all' | 'repeated' | 'tag';

/** The `user_id` of the totals over all users. */
export const ALL_USERS = 0;

type CountRow = Tables['entry_counts'];

export class CountChanges {
  readonly #rows = new Map<string, CountRow>();

  add(
    change: number,
    { user_id: owner, audience, listed }: Placement,
    facet: Facet,
    key = '',
  ): void {
    if (!listed) return;
    for (const user_id of [ALL_USERS, owner]) {
      const id = `${facet} ${user_id} ${audience} ${key}`;
      const row = this.#rows.get(id) ?? { facet, user_id, audience, key, total: 0 };
      row.total += change;
      this.#rows.set(id, row);
    }
  }

  async store(db: Database): Promise<void> {
    const changed = [...this.#rows.values()].filter((row) => row.total !== 0);
    for (const batch of inBatches(changed, ROWS_PER_INSERT)) {
      const totals = await db
        .query<Tables>()
        .insertInto('entry_counts')
        .values(batch)
        .onConflict((conflict) =>
          conflict
            .columns(['facet', 'user_id', 'audience', 'key'])
            .doUpdateSet({ total: sql`entry_counts.total + excluded.total` }),
        )
        .returningAll()
        .execute();
      for (const row of totals.filter(({ total }) => total === 0)) {
        await db
          .query<Tables>()
          .deleteFrom('entry_counts')
          .where((where) => where.and(row))
          .execute();
      }
    }
  }
}

export async function readCount(
  db: Database,
  viewer: Viewer,
  { facet, key = '', userId = ALL_USERS }: { facet: Facet; key?: string; userId?: number },
): Promise<number> {
  const rows = await db.rows<{ total: number }>(sql`
    select total from entry_counts
    where facet = ${facet} and user_id = ${userId} and key = ${key} and ${visibleTo(viewer, 'entry_counts')}`);
  return rows.reduce((sum, row) => sum + row.total, 0);
}
