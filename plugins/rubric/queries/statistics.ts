import { limitTo, Service, sql, type User } from 'rubric-cms';
import { ALL_USERS } from '../storage/counts.ts';
import { audiencesOf, listedFor, type Viewer, visibleTo } from '../storage/visibility.ts';
import { SYSTEM_TAGS, tagKey } from '../tags/tags.ts';

export interface OwnTagsQuery {
  containing?: string;
  limit: number;
  offset?: number;
}

export interface TagCount {
  name: string;
  count: number;
}

/** Figures about tags and links. Each counts only the listed entries that the viewer may see. */
export class Statistics extends Service {
  /** The most used tags, with exact counts. Tags that start with `@` are left out. */
  async topTags(viewer: Viewer, { userId = ALL_USERS, limit }: { userId?: number; limit: number }) {
    const ofUser = sql`facet = 'tag' and user_id = ${userId}`;
    // Ranking each audience by its index, then adding up the leaders, reads no more rows as tags grow.
    const leaders = audiencesOf(viewer).map(
      (audience) => sql`select key from (
        select key from entry_counts where ${ofUser} and audience = ${audience}
          and total > 0 and key not like '@%'
        order by total desc, key desc ${limitTo(limit)}) as leaders`,
    );
    return this.site.db.rows<TagCount>(sql`
      select count, (
        select name from entry_tags where key = totals.key and ${listedFor(viewer, 'entry_tags')} limit 1
      ) as name
      from (
        select key, sum(total) as count from entry_counts
        where ${ofUser} and ${visibleTo(viewer, 'entry_counts')} and key in (${sql.join(leaders, sql` union `)})
        group by key order by count desc, key ${limitTo(limit)}
      ) as totals
      order by count desc, key`);
  }

  /** A user's own tags, the most used first. These counts have the unlisted entries too. */
  ownTags(user: Pick<User, 'id'>, { containing = '', limit, offset = 0 }: OwnTagsQuery) {
    const { db } = this.site;
    const isOwn = sql`entry_tags.user_id = ${user.id} and ${visibleTo(user, 'entry_tags')}`;
    return db.rows<TagCount>(sql`
      select count, (select name from entry_tags where key = totals.key and ${isOwn} limit 1) as name
      from (
        select key, cast(sum(total) as integer) as count from (
          select key, total from entry_counts
          where facet = 'tag' and user_id = ${user.id} and ${visibleTo(user, 'entry_counts')}
          union all
          select key, 1 from entry_tags where entry_id in (
            select id from entries where user_id = ${user.id} and ${visibleTo(user)} and listed = ${false})
        ) as uses
        where key not in (${sql.join(Object.values(SYSTEM_TAGS))})
          and ${db.dialect.contains('key', tagKey(containing))}
        group by key order by count desc, key limit ${limit} offset ${offset}
      ) as totals
      order by count desc, key`);
  }

  /** The names of the tags that these entries use most. */
  async tagsAmong(ids: number[], viewer: Viewer, limit: number): Promise<string[]> {
    if (ids.length === 0) return [];
    const rows = await this.site.db.rows<{ name: string }>(sql`
      select max(name) as name from entry_tags
      where entry_id in (${sql.join(ids)}) and key not like '@%' and ${visibleTo(viewer, 'entry_tags')}
      group by key order by count(*) desc, key ${limitTo(limit)}`);
    return rows.map((row) => row.name);
  }

  /** How many entries each link has, by its hash. */
  async entriesPerLink(hashes: string[], viewer: Viewer): Promise<Map<string, number>> {
    if (hashes.length === 0) return new Map();
    const rows = await this.site.db.rows<{ uri_hash: string; total: number }>(sql`
      select uri_hash, count(*) as total from entries
      where uri_hash in (${sql.join(hashes)}) and ${listedFor(viewer)} group by uri_hash`);
    return new Map(rows.map((row) => [row.uri_hash, row.total]));
  }
}
