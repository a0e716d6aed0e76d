import { failed, isoTime, now, type Result, Service, sql, type User } from 'rubric-cms';
import { Entries, type Entry, visibleTo } from 'rubric-cms/plugins/rubric';
import type { Blog } from '../blogs/blog.ts';
import { taggedFor } from './posts.ts';

declare module 'rubric-cms' {
  interface Jobs {
    /** The id of a user. */
    release_scheduled: number;
  }
}

type Owner = Pick<User, 'id'>;

/** Publishes scheduled entries when their dates come. */
export class Schedule extends Service {
  /** A job that finds its entry moved or gone does nothing, so none need be cancelled. */
  async watch(entry: Entry): Promise<void> {
    if (entry.status !== 'scheduled') return;
    await this.site.jobs.enqueue('release_scheduled', entry.userId, entry.created);
  }

  /** Gives the number of entries that it published. One that is refused does not hold up the rest. */
  async releaseDue(user: Owner): Promise<Result<number>> {
    const entries = this.site.instanceOf(Entries);
    const due = sql`user_id = ${user.id} and status = 'scheduled' and created <= ${now()}`;
    const results: Result<Entry>[] = [];
    for await (const batch of entries.matching(due, user)) {
      for (const entry of batch) results.push(await entries.update(entry, { status: 'published' }));
    }
    return results.find(failed) ?? results.length;
  }

  /** When the user's next entry for any of the blogs is due, as `2007-01-31T15:04:05Z`. */
  async nextScheduled(user: Owner, blogs: Blog[]): Promise<string | undefined> {
    if (blogs.length === 0) return undefined;
    const [next] = await this.site.db.rows<{ created: number }>(sql`
      select created from entries
      where user_id = ${user.id} and ${visibleTo(user)} and status = 'scheduled'
        and (${sql.join(blogs.map(taggedFor), sql` or `)})
      order by created limit 1`);
    return next && isoTime(next.created);
  }
}
