import { setImmediate as otherRequests } from 'node:timers/promises';
import { inBatches, type RawBuilder, Service, sql, type User } from 'rubric-cms';
import {
  Entries,
  type Entry,
  isSystemTag,
  type Tag,
  tagKey,
  type Viewer,
  visibleTo,
} from 'rubric-cms/plugins/rubric';
import { type TagWords, tagFromText } from './tag-words.ts';

/** A condition on the table `entries`. */
export type Condition = RawBuilder<unknown>;

export interface Selection {
  viewer: Viewer;
  conditions: Condition[];
  /** The default is the newest first. */
  order?: RawBuilder<unknown>;
  offset?: number;
  limit?: number;
}

/** One of a user's tags, as a service spells it. */
export interface UsedTag {
  word: string;
  /** The tags that are spelled so. */
  tags: Tag[];
  count: number;
  firstUsed: number;
}

const NEWEST_FIRST = sql`entries.created desc, entries.id desc`;

export function linksOf(user: User): Condition {
  return sql`entries.user_id = ${user.id} and entries.uri is not null`;
}

/** Entries that have one of these tags, with the very same value. */
export function taggedWith(tags: Tag[]): Condition {
  const alternatives = tags.map(
    ({ name, value }) =>
      sql`(key = ${tagKey(name)} and coalesce(value_key, '') = ${tagKey(value ?? '')})`,
  );
  return sql`exists (
    select 1 from entry_tags where entry_id = entries.id and (${sql.join([sql`false`, ...alternatives], sql` or `)}))`;
}

/**
 * Reads a collection as the APIs of other services show it. Unlike a listing, that has the owner's
 * unlisted entries too, since a client takes what is missing for deleted.
 */
export class Bookmarks extends Service {
  async ids(selection: Selection): Promise<number[]> {
    const { order = NEWEST_FIRST, offset = 0, limit = Number.MAX_SAFE_INTEGER } = selection;
    const rows = await this.site.db.rows<{ id: number }>(sql`
      select id from entries where ${whereOf(selection)} order by ${order} limit ${limit} offset ${offset}`);
    return rows.map((row) => row.id);
  }

  async count(selection: Selection): Promise<number> {
    const [row] = await this.site.db.rows<{ total: number }>(sql`
      select count(*) as total from entries where ${whereOf(selection)}`);
    return row?.total ?? 0;
  }

  async *batches(selection: Selection): AsyncGenerator<Entry[]> {
    for (const ids of inBatches(await this.ids(selection))) {
      yield await this.site.instanceOf(Entries).getMany(ids, selection.viewer);
      await otherRequests();
    }
  }

  async list(selection: Selection): Promise<Entry[]> {
    return (await Array.fromAsync(this.batches(selection))).flat();
  }

  /** The time at which each was created, newest first. */
  async times(selection: Selection): Promise<number[]> {
    const rows = await this.site.db.rows<{ created: number }>(sql`
      select created from entries where ${whereOf(selection)} order by created desc`);
    return rows.map((row) => row.created);
  }

  /** The tags of a user's links, without the system tags. */
  async tagsOf(user: User, words: TagWords): Promise<UsedTag[]> {
    const rows = await this.site.db.rows<Tag & { count: number; first: number }>(sql`
      select min(name) as name, min(value) as value, count(*) as count, min(entries.created) as first
      from entries join entry_tags on entry_id = entries.id
      where ${whereOf({ viewer: user, conditions: [linksOf(user)] })}
      group by key, value_key order by key, coalesce(value_key, '')`);
    const ownTags = rows.filter((row) => !isSystemTag(row.name));
    const byWord = Map.groupBy(ownTags, (row) => tagKey(words.spell(row)));
    return [...byWord.values()].map((group) => ({
      word: words.spell(group[0] as Tag),
      tags: group.map(({ name, value }) => ({ name, value })),
      count: group.reduce((sum, row) => sum + row.count, 0),
      firstUsed: Math.min(...group.map((row) => row.first)),
    }));
  }

  /** The tags that a client may mean by a word. */
  async tagsSpelled(user: User, words: TagWords, word: string): Promise<Tag[]> {
    const literal = [tagFromText(word), { name: word, value: null }];
    if (!word.includes(words.joiner)) return literal;
    const used = await this.tagsOf(user, words);
    return used.find((each) => tagKey(each.word) === tagKey(word))?.tags ?? literal;
  }
}

function whereOf({ viewer, conditions }: Selection): Condition {
  return sql`(${sql.join([visibleTo(viewer), ...conditions], sql`) and (`)})`;
}
