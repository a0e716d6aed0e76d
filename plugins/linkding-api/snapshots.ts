import { inBatches, type Kysely, Service } from 'rubric-cms';

interface Tables {
  linkding_snapshots: { entry_id: number; html: string };
}

export async function createSnapshots({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('linkding_snapshots')
    .addColumn('entry_id', 'integer', (column) =>
      column.primaryKey().references('entries.id').onDelete('cascade'),
    )
    .addColumn('html', 'text', (column) => column.notNull())
    .execute();
}

export function snapshotPath(entryId: number): string {
  return `/bookmarks/${entryId}/snapshot`;
}

/** The pages that the SingleFile extension uploads: the latest for each entry. */
export class Snapshots extends Service {
  async store(entryId: number, text: string): Promise<void> {
    const html = text.replaceAll('\0', '\ufffd');
    await this.#query
      .insertInto('linkding_snapshots')
      .values({ entry_id: entryId, html })
      .onConflict((conflict) => conflict.column('entry_id').doUpdateSet({ html }))
      .execute();
  }

  async read(entryId: number): Promise<string | undefined> {
    const row = await this.#query
      .selectFrom('linkding_snapshots')
      .select('html')
      .where('entry_id', '=', entryId)
      .executeTakeFirst();
    return row?.html;
  }

  /** Those of the entries that have one. */
  async among(entryIds: number[]): Promise<Set<number>> {
    const found = new Set<number>();
    for (const batch of inBatches(entryIds)) {
      const rows = await this.#query
        .selectFrom('linkding_snapshots')
        .select('entry_id')
        .where('entry_id', 'in', batch)
        .execute();
      for (const row of rows) found.add(row.entry_id);
    }
    return found;
  }

  get #query() {
    return this.site.db.query<Tables>();
  }
}
