import { type Database, limitTo, type RawBuilder, sql } from 'rubric-cms';
import { readCount } from '../storage/counts.ts';
import { audiencesOf, listedFor, type Viewer } from '../storage/visibility.ts';
import { type Tag, tagKey } from '../tags/tags.ts';
import { allOf, type Clause, hasTagCondition } from './constraints.ts';

export type Order = 'created' | 'modified';

const NEWEST_FIRST = sql`time desc, id desc`;

/** The rows that a query walks, and the conditions that they must meet besides visibility. */
interface Source {
  from: RawBuilder<unknown>;
  /** The alias of the table that is walked. */
  table: string;
  id: string;
  time: string;
  conditions: RawBuilder<unknown>[];
}

interface Range {
  order: Order;
  offset: number;
  limit: number;
}

interface Page {
  /** Of all matches. */
  count: number;
  /** Newest first. */
  ids: number[];
}

/** Turns clauses into statements that walk one index in order, and counts that read no entries. */
export class QueryPlan {
  readonly #db: Database;
  readonly #viewer: Viewer;
  readonly #tags: Tag[];
  readonly #userIds: number[];
  readonly #firstOnly: boolean;
  readonly #searchesText: boolean;
  readonly #wheres: RawBuilder<unknown>[];

  private constructor(db: Database, viewer: Viewer, clauses: Clause[], tags: Tag[]) {
    this.#db = db;
    this.#viewer = viewer;
    this.#tags = tags;
    this.#userIds = clauses.flatMap((clause) => clause.userId ?? []);
    this.#firstOnly = clauses.some((clause) => clause.firstOnly);
    this.#searchesText = clauses.some((clause) => clause.words?.length);
    this.#wheres = clauses.flatMap((clause) => clause.where ?? []);
  }

  static async for(db: Database, viewer: Viewer, clauses: Clause[]): Promise<QueryPlan> {
    const tags = clauses.flatMap((clause) => clause.tags ?? []);
    return new QueryPlan(db, viewer, clauses, await rarestFirst(db, viewer, tags));
  }

  async page(range: Range): Promise<Page> {
    const found = this.#searchesText ? await this.#inOnePass(range) : undefined;
    if (found) return found;
    const count = await this.#count();
    // Asking for no more than there are lets the walk stop at the last match.
    const limit = Math.min(range.limit, count - range.offset);
    return { count, ids: limit > 0 ? await this.#ids({ ...range, limit }) : [] };
  }

  /** Finding text costs more than sorting the matches, so it is done once. Undefined past the last page. */
  async #inOnePass({ order, offset, limit }: Range): Promise<Page | undefined> {
    const { from, table, id, time, conditions } = this.#source(order);
    const rows = await this.#db.rows<{ id: number; total: number }>(sql`
      with found as materialized (
        select ${sql.ref(id)} as id, ${sql.ref(time)} as time from ${from}
        where ${listedFor(this.#viewer, table)} and ${allOf(conditions)})
      select id, (select count(*) from found) as total from found
      order by ${NEWEST_FIRST} ${limitTo(limit)} offset ${offset}`);
    if (rows.length === 0 && (offset > 0 || limit === 0)) return undefined;
    return { count: rows[0]?.total ?? 0, ids: rows.map((row) => row.id) };
  }

  async #count(): Promise<number> {
    const stored = await this.#storedCount();
    if (stored !== undefined) return stored;
    const { from, table, conditions } = this.#source('created');
    const [row] = await this.#db.rows<{ total: number }>(sql`
      select count(*) as total from ${from} where ${listedFor(this.#viewer, table)} and ${allOf(conditions)}`);
    return row?.total ?? 0;
  }

  /** Each audience is one run of the index, and the database merges the runs. */
  async #ids({ order, offset, limit }: Range): Promise<number[]> {
    const { from, table, id, time, conditions } = this.#source(order);
    const runs = audiencesOf(this.#viewer).map(
      (audience) => sql`
        select ${sql.ref(id)} as id, ${sql.ref(time)} as time from ${from}
        where ${sql.ref(`${table}.audience`)} = ${audience} and ${sql.ref(`${table}.listed`)} = ${true}
          and ${allOf(conditions)}`,
    );
    const merged = this.#db.dialect.merge({ runs, order: NEWEST_FIRST, rows: offset + limit });
    const rows = await this.#db.rows<{ id: number }>(
      sql`${merged} ${limitTo(limit)} offset ${offset}`,
    );
    return rows.map((row) => row.id);
  }

  async #storedCount(): Promise<number | undefined> {
    const [tag, ...otherTags] = this.#tags;
    const [userId, ...otherUsers] = this.#userIds;
    if (this.#wheres.length + otherTags.length + otherUsers.length > 0) return undefined;
    if (tag) {
      if (tag.value !== null || this.#firstOnly) return undefined;
      return readCount(this.#db, this.#viewer, { facet: 'tag', key: tagKey(tag.name), userId });
    }
    const all = await readCount(this.#db, this.#viewer, { facet: 'all', userId });
    if (!this.#firstOnly) return all;
    return all - (await readCount(this.#db, this.#viewer, { facet: 'repeated', userId }));
  }

  #source(order: Order): Source {
    const [lead, ...otherTags] = this.#tags;
    const table = lead ? 'lead' : 'entries';
    const id = lead ? 'lead.entry_id' : 'entries.id';
    const time = order === 'modified' ? 'entries.modified' : `${table}.created`;
    const onEntries = [...this.#wheres, ...(this.#firstOnly ? [sql`not entries.repeated`] : [])];
    const conditions = [
      ...this.#userIds.map((userId) => sql`${sql.ref(`${table}.user_id`)} = ${userId}`),
      ...otherTags.map((tag) => hasTagCondition(tag, id)),
      ...onEntries,
    ];
    if (!lead) return { from: sql`entries`, table, id, time, conditions };

    conditions.unshift(sql`lead.key = ${tagKey(lead.name)}`);
    if (lead.value !== null) conditions.push(sql`lead.value_key = ${tagKey(lead.value)}`);
    if (onEntries.length === 0 && order === 'created') {
      return { from: sql`entry_tags as lead`, table, id, time, conditions };
    }
    // A cross join tells SQLite to keep the tables in this order.
    conditions.push(sql`entries.id = lead.entry_id`);
    return { from: sql`entry_tags as lead cross join entries`, table, id, time, conditions };
  }
}

async function rarestFirst(db: Database, viewer: Viewer, tags: Tag[]): Promise<Tag[]> {
  if (tags.length < 2) return tags;
  const counted = [];
  for (const tag of tags) {
    counted.push({
      tag,
      total: await readCount(db, viewer, { facet: 'tag', key: tagKey(tag.name) }),
    });
  }
  return counted.sort((a, b) => a.total - b.total).map(({ tag }) => tag);
}
