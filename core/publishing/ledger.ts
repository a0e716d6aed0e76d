import { type Generated, sql } from 'kysely';
import { inBatches } from '../storage/batches.ts';
import { insertAll } from '../storage/bulk-insert.ts';
import type { Database } from '../storage/database.ts';

export interface QueueItem {
  id: number;
  /** A change has yet to be traced to the sources that it makes stale. */
  kind: 'change' | 'source';
  key: string;
}

export interface PublicationState {
  fingerprint: string | null;
  /** Sources built so far and in all, while a long build runs. */
  done: number | null;
  total: number | null;
  /** Why the last build failed. */
  error: string | null;
}

export interface LedgerTables {
  publications: PublicationState & { name: string };
  publishing_queue: Omit<QueueItem, 'id'> & { id: Generated<number>; publication: string };
  published_files: { publication: string; path: string; source: string };
}

const FILES_IN_A_TRANSACTION = 3000;
const UNBUILT: PublicationState = { fingerprint: null, done: null, total: null, error: null };

/** What the database knows of one publication: the work that waits, and the files that are its own. */
export class Ledger {
  readonly name: string;
  readonly #db: Database;

  constructor(db: Database, name: string) {
    this.#db = db;
    this.name = name;
  }

  async state(): Promise<PublicationState> {
    const [state] = await this.#db.rows<PublicationState>(sql`
      select fingerprint, done, total, error from publications where name = ${this.name}`);
    return state ?? UNBUILT;
  }

  async setState(changes: Partial<PublicationState>): Promise<void> {
    await this.#query
      .insertInto('publications')
      .values({ name: this.name, ...changes })
      .onConflict((conflict) => conflict.column('name').doUpdateSet(changes))
      .execute();
  }

  queued(): Promise<QueueItem[]> {
    return this.#db.rows(sql`
      select id, kind, key from publishing_queue where publication = ${this.name} order by id`);
  }

  async hasQueued(): Promise<boolean> {
    const rows = await this.#db.rows(sql`
      select 1 from publishing_queue where publication = ${this.name} limit 1`);
    return rows.length > 0;
  }

  async enqueue(kind: QueueItem['kind'], keys: string[]): Promise<QueueItem[]> {
    const items: QueueItem[] = [];
    for (const batch of inBatches(keys)) {
      const rows = batch.map((key) => ({ publication: this.name, kind, key }));
      const insert = this.#query.insertInto('publishing_queue').values(rows);
      items.push(...(await insert.returning(['id', 'kind', 'key']).execute()));
    }
    return items;
  }

  async dequeue(items: QueueItem[]): Promise<void> {
    for (const ids of inBatches(items.map((item) => item.id))) {
      await this.#query.deleteFrom('publishing_queue').where('id', 'in', ids).execute();
    }
  }

  /** Sources by path: of all files, or of those that have one of `values` in a column. */
  async files(column?: 'path' | 'source', values: string[] = []): Promise<Map<string, string>> {
    const all = this.#query
      .selectFrom('published_files')
      .select(['path', 'source'])
      .where('publication', '=', this.name);
    const queries = column
      ? inBatches(values).map((batch) => all.where(column, 'in', batch))
      : [all];
    const files = new Map<string, string>();
    for (const query of queries) {
      for (const { path, source } of await query.execute()) files.set(path, source);
    }
    return files;
  }

  async record(files: [path: string, source: string][]): Promise<void> {
    const rows = files.map(([path, source]) => ({ publication: this.name, path, source }));
    for (const batch of inBatches(rows, FILES_IN_A_TRANSACTION)) {
      await this.#db.transaction(() =>
        insertAll(this.#db, 'published_files', batch, { replacingBy: ['publication', 'path'] }),
      );
    }
  }

  async forget(paths: string[]): Promise<void> {
    for (const batch of inBatches(paths)) {
      await this.#query
        .deleteFrom('published_files')
        .where('publication', '=', this.name)
        .where('path', 'in', batch)
        .execute();
    }
  }

  get #query() {
    return this.#db.query<LedgerTables>();
  }
}
