import { type Kysely, now, Service, sql, type User } from 'rubric-cms';

interface Tables {
  pinboard_changes: { user_id: number; changed: number; reported: boolean };
}

export async function createChanges({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('pinboard_changes')
    .addColumn('user_id', 'integer', (column) =>
      column.primaryKey().references('users.id').onDelete('cascade'),
    )
    .addColumn('changed', 'bigint', (column) => column.notNull())
    .addColumn('reported', 'boolean', (column) => column.notNull())
    .execute();
}

/**
 * The time by which clients decide whether to sync. It differs after every change, even one in the
 * second that was last reported. It is kept for a user from the first time that a client asks.
 */
export class LastChange extends Service {
  /** The users for whom a transaction has noted a change, so that an import notes one to a batch. */
  readonly #noted = new WeakMap<object, Set<number>>();

  /** Call it within the transaction that changes the user's entries. */
  note(userId: number): Promise<void> | undefined {
    const transaction = this.site.db.query<Tables>();
    const noted = this.#noted.get(transaction) ?? new Set();
    if (noted.has(userId)) return undefined;
    if (transaction.isTransaction) this.#noted.set(transaction, noted.add(userId));
    return this.#advance(userId);
  }

  async report({ id }: User): Promise<number> {
    const query = this.site.db.query<Tables>();
    const known = await query
      .selectFrom('pinboard_changes')
      .selectAll()
      .where('user_id', '=', id)
      .executeTakeFirst();
    if (known?.reported) return known.changed;
    const { changed } = await query
      .insertInto('pinboard_changes')
      .values({ user_id: id, changed: now(), reported: true })
      .onConflict((conflict) => conflict.column('user_id').doUpdateSet({ reported: true }))
      .returning('changed')
      .executeTakeFirstOrThrow();
    return changed;
  }

  async #advance(userId: number): Promise<void> {
    const time = now();
    await this.site.db.rows(sql`
      update pinboard_changes set reported = ${false},
        changed = case when changed < ${time} then ${time} when reported then changed + 1 else changed end
      where user_id = ${userId}`);
  }
}
