import { inBatches, insertAll, type Rubric, sql } from 'rubric-cms';
import { Entries, type Entry, isSystemTag, listedFor } from 'rubric-cms/plugins/rubric';
import { type Blog, publishes, timeZoneOf } from '../blogs/blog.ts';
import { toLocalTime } from '../blogs/local-time.ts';
import { Members } from '../blogs/members.ts';
import { type PublishingSettings, publishingSettings, settingsOf } from '../blogs/settings.ts';
import { type PostDetails, readDetails, slugWishOf } from '../posts/details.ts';
import { pathOf, taggedFor } from '../posts/posts.ts';
import { Slugs } from '../posts/slugs.ts';
import type { Tables } from '../storage/tables.ts';
import { byTime } from './listings.ts';
import { datedLists, INDEX, MENU, namedList, weeklyList } from './lists.ts';
import { languageOf } from './theme.ts';

/** Where an entry stands in a blog, and all that other entries' pages show of it. */
export interface Placement {
  id: number;
  path: string;
  title: string;
  created: number;
  modified: number;
  /** Its label in each list that it is in. */
  lists: Record<string, string>;
}

/** Works out where entries belong, and remembers where they were last published. */
export class Placements {
  readonly #site: Rubric;
  readonly #blog: Blog;
  readonly #settings: PublishingSettings;
  readonly #firstWeekday: number;
  /** What has been stored or read. Only the build that has the blog's lock changes placements. */
  readonly #known = new Map<number, Placement>();

  constructor(site: Rubric, blog: Blog) {
    this.#site = site;
    this.#blog = blog;
    this.#settings = settingsOf(site, blog, publishingSettings);
    this.#firstWeekday = languageOf(site, blog).firstWeekday;
  }

  /** Of every entry that the blog publishes, oldest first. */
  async allIds(): Promise<number[]> {
    const rows = await this.#site.db.rows<{ id: number; created: number }>(sql`
      select id, created from entries
      where user_id in (select user_id from blog_members where blog_id = ${this.#blog.id})
        and ${listedFor(undefined)} and ${taggedFor(this.#blog)}`);
    // Sorting in SQL would draw the planner to an index of everyone's entries.
    return rows.sort(byTime).map((row) => row.id);
  }

  /** Places those of a batch of entries that the blog publishes now. Use a transaction. */
  async place(ids: number[], onRead?: (entries: Entry[]) => void): Promise<Placement[]> {
    const [site, blog] = [this.#site, this.#blog];
    const members = new Set((await site.instanceOf(Members).of(blog)).map((member) => member.id));
    const entries = (await site.instanceOf(Entries).getMany(ids, undefined)).filter(
      (entry) => members.has(entry.userId) && publishes(blog, entry),
    );
    onRead?.(entries);
    const detailsOf = await readDetails(site.db, ids);
    const wishes = new Map(
      entries.map((entry) => [entry.id, slugWishOf(entry, detailsOf(entry.id))]),
    );
    const slugs = await site.instanceOf(Slugs).assign(blog, wishes);
    const placements = entries.map((entry) =>
      this.placementOf(entry, detailsOf(entry.id), slugs.get(entry.id) as string),
    );
    await this.#store(ids, placements);
    return placements;
  }

  placementOf(entry: Entry, { isPage }: PostDetails, slug: string): Placement {
    const { id, title, created, modified } = entry;
    const time = toLocalTime(created, timeZoneOf(this.#site, this.#blog));
    const lists = isPage ? { [MENU]: '' } : this.#listsOf(entry, time);
    return { id, path: pathOf(time, slug, isPage), title, created, modified, lists };
  }

  /** By id, for a batch of entries. */
  async stored(ids: number[]): Promise<Map<number, Placement>> {
    const unknown = ids.filter((id) => !this.#known.has(id));
    for (const batch of inBatches(unknown)) {
      const select = this.#select().select('placement').where('entry_id', 'in', batch);
      for (const row of await select.execute())
        this.#known.set(row.entry_id, JSON.parse(row.placement));
    }
    const placements = ids.flatMap((id) => this.#known.get(id) ?? []);
    return new Map(placements.map((placement) => [placement.id, placement]));
  }

  async storedIds(): Promise<Set<number>> {
    return new Set((await this.#select().execute()).map((row) => row.entry_id));
  }

  #listsOf(entry: Entry, time: string): Record<string, string> {
    const settings = this.#settings;
    const dated = datedLists(time);
    const lists: Record<string, string> = { [INDEX]: '' };
    if (settings.yearly_archives) lists[dated.year] = '';
    if (settings.monthly_archives) lists[dated.month] = '';
    if (settings.weekly_archives) lists[weeklyList(time, this.#firstWeekday)] = '';
    if (settings.daily_archives) lists[dated.day] = '';
    if (settings.author_archives) lists[namedList('author', entry.userName)] = entry.userName;
    for (const { name } of settings.tag_archives ? entry.tags : []) {
      if (!isSystemTag(name)) lists[namedList('tag', name)] = name;
    }
    return lists;
  }

  async #store(ids: number[], placements: Placement[]): Promise<void> {
    const query = this.#site.db.query<Tables>();
    const blog_id = this.#blog.id;
    for (const id of ids) this.#known.delete(id);
    for (const placement of placements) this.#known.set(placement.id, placement);
    await query
      .deleteFrom('blog_placements')
      .where('blog_id', '=', blog_id)
      .where('entry_id', 'in', ids)
      .execute();
    const rows = placements.map((each) => ({
      blog_id,
      entry_id: each.id,
      placement: JSON.stringify(each),
    }));
    await insertAll<Tables['blog_placements']>(this.#site.db, 'blog_placements', rows);
  }

  #select() {
    const all = this.#site.db.query<Tables>().selectFrom('blog_placements').select('entry_id');
    return all.where('blog_id', '=', this.#blog.id);
  }
}
