import { setImmediate } from 'node:timers/promises';
import { type Database, inBatches, insertAll, sql } from 'rubric-cms';
import type { Tables } from '../storage/tables.ts';

export interface Listed {
  id: number;
  created: number;
  /** The name of the tag or the author, as this entry spells it. */
  label: string;
}

export interface ListSummary {
  list: string;
  label: string;
  length: number;
}

/** What a list held from some position on, before a change and after it. */
export interface Splice {
  start: number;
  before: number[];
  after: number[];
}

/** The order of a blog's lists. Positions are stored, so that reading a page counts nothing. */
export class Listings {
  readonly #db: Database;
  readonly #blogId: number;
  /** Set by a full build, which then need not read back what it has stored. */
  #all?: Map<string, Listed[]>;

  constructor(db: Database, blogId: number) {
    this.#db = db;
    this.#blogId = blogId;
  }

  async length(list: string): Promise<number> {
    if (this.#all) return this.#all.get(list)?.length ?? 0;
    const [last] = await this.#db.rows<{ position: number }>(sql`
      select position from blog_listings where ${this.#in(list)} order by position desc limit 1`);
    return last ? last.position + 1 : 0;
  }

  /** Oldest first, from `start` to before `end`. */
  async slice(list: string, start: number, end: number): Promise<Listed[]> {
    if (this.#all) return this.#all.get(list)?.slice(Math.max(0, start), Math.max(0, end)) ?? [];
    return this.#db.rows(sql`
      select entry_id as id, created, label from blog_listings
      where ${this.#in(list)} and position >= ${start} and position < ${end} order by position`);
  }

  /** Where the entry is or, if it is not in the list, where it would go. */
  async positionOf(list: string, { id, created }: Omit<Listed, 'label'>): Promise<number> {
    const [next] = await this.#db.rows<{ position: number }>(sql`
      select position from blog_listings
      where ${this.#in(list)} and (created, entry_id) >= (${created}, ${id})
      order by created, entry_id limit 1`);
    return next?.position ?? this.length(list);
  }

  async summaries(): Promise<ListSummary[]> {
    const rows = await this.#db.rows<ListSummary>(sql`
      select list, label, (select max(position) + 1 from blog_listings as same
        where same.blog_id = first.blog_id and same.list = first.list) as length
      from blog_listings as first where blog_id = ${this.#blogId} and position = 0`);
    return rows.sort((a, b) => (a.list < b.list ? -1 : 1));
  }

  /** Takes entries out and puts entries in, and renumbers the list from the oldest of them on. */
  async splice(list: string, removed: Listed[], added: Listed[]): Promise<Splice> {
    this.#all = undefined;
    const [oldest] = [...removed, ...added].sort(byTime);
    const start = await this.positionOf(list, oldest as Listed);
    const before = await this.slice(list, start, 2 ** 31 - 1);
    const gone = new Set(removed.map(({ id }) => id));
    const after = [...before.filter(({ id }) => !gone.has(id)), ...added].sort(byTime);
    await this.#db.rows(
      sql`delete from blog_listings where ${this.#in(list)} and position >= ${start}`,
    );
    await this.#insert(this.#rowsOf(list, after, start));
    return { start, before: before.map(({ id }) => id), after: after.map(({ id }) => id) };
  }

  /** Replaces every list. */
  async replaceAll(lists: Map<string, Listed[]>): Promise<void> {
    await this.#db.rows(sql`delete from blog_listings where blog_id = ${this.#blogId}`);
    const rows = [...lists].flatMap(([list, items]) => this.#rowsOf(list, items.sort(byTime), 0));
    for (const batch of inBatches(rows, 5000)) {
      await this.#db.transaction(() => this.#insert(batch));
      await setImmediate();
    }
    this.#all = lists;
  }

  #rowsOf(list: string, items: Listed[], start: number): Row[] {
    const blog_id = this.#blogId;
    return items.map(({ id, created, label }, index) => {
      return { blog_id, list, position: start + index, created, entry_id: id, label };
    });
  }

  #insert(rows: Row[]): Promise<void> {
    return insertAll(this.#db, 'blog_listings', rows);
  }

  #in(list: string) {
    return sql`blog_id = ${this.#blogId} and list = ${list}`;
  }
}

type Row = Tables['blog_listings'];

export function byTime(a: Omit<Listed, 'label'>, b: Omit<Listed, 'label'>): number {
  return a.created - b.created || a.id - b.id;
}
