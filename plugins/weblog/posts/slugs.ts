import { failure, foldAccents, insertAll, type Result, Service } from 'rubric-cms';
import type { Blog } from '../blogs/blog.ts';
import type { Tables } from '../storage/tables.ts';

/** In characters. Four bytes of each still fit a file's name. */
const MAX_LENGTH = 56;
const RESERVED = 'index';

/** Letters and digits of any script, with hyphens and underscores. It may be empty. */
export function slugify(text: string): string {
  const words = foldAccents(text)
    .replace(/['’]/g, '')
    .replace(/[^\p{L}\p{M}\p{N}_]+/gu, '-');
  return words.replace(/^-/, '').replace(/-$/, '');
}

/** Cuts a slug to the length of one that is made from a title, between words where it can. */
export function shorten(slug: string): string {
  const letters = [...slug];
  if (letters.length <= MAX_LENGTH) return slug;
  return letters
    .slice(0, MAX_LENGTH)
    .join('')
    .replace(/(?<=.{20})-[^-]*$/u, '');
}

/** A slug that someone chose is kept whole if a file can have it as its name. */
export function chosenSlug(text: string): string {
  const slug = slugify(text);
  return Buffer.byteLength(slug) <= 4 * MAX_LENGTH ? slug : shorten(slug);
}

/** An entry gets its slug in a blog once, and keeps it whatever becomes of its title. */
export class Slugs extends Service {
  /** By entry id, for a batch of entries. */
  async of(blog: Blog, entryIds: number[]): Promise<Map<number, string>> {
    if (entryIds.length === 0) return new Map();
    const rows = await this.#select(blog).where('entry_id', 'in', entryIds).execute();
    return new Map(rows.map((row) => [row.entry_id, row.slug]));
  }

  /** Like `of`. An entry without a slug gets its wish, numbered if that is taken. Use a transaction. */
  async assign(blog: Blog, wishes: Map<number, string>): Promise<Map<number, string>> {
    const slugs = await this.of(blog, [...wishes.keys()]);
    const lacking = [...wishes].filter(([id]) => !slugs.has(id));
    if (lacking.length === 0) return slugs;

    const taken = await this.#takenAmong(
      blog,
      lacking.map(([, wish]) => wish),
    );
    for (const [id, wish] of lacking) {
      let slug = wish;
      for (const suffix of numbersFor(id)) {
        if (slug !== wish && (await this.#takenAmong(blog, [slug])).has(slug)) taken.add(slug);
        if (!taken.has(slug)) break;
        slug = `${wish}-${suffix}`;
      }
      taken.add(slug);
      slugs.set(id, slug);
    }
    const rows = lacking.map(([id]) => ({
      blog_id: blog.id,
      entry_id: id,
      slug: slugs.get(id) as string,
    }));
    await insertAll<Tables['blog_slugs']>(this.site.db, 'blog_slugs', rows);
    return slugs;
  }

  /** Gives the entry the slug that its author asks for. */
  async set(blog: Blog, entryId: number, slug: string): Promise<Result<true>> {
    const holder = await this.#select(blog).where('slug', '=', slug).executeTakeFirst();
    if (slug === RESERVED || (holder && holder.entry_id !== entryId)) {
      return failure('The slug “[_1]” is taken in this blog.', slug)
        .withStatus(409)
        .forField('slug');
    }
    await this.#query
      .insertInto('blog_slugs')
      .values({ blog_id: blog.id, entry_id: entryId, slug })
      .onConflict((conflict) => conflict.columns(['entry_id', 'blog_id']).doUpdateSet({ slug }))
      .execute();
    return true;
  }

  async #takenAmong(blog: Blog, slugs: string[]): Promise<Set<string>> {
    const rows = await this.#select(blog).where('slug', 'in', slugs).execute();
    return new Set([RESERVED, ...rows.map((row) => row.slug)]);
  }

  #select(blog: Blog) {
    return this.#query
      .selectFrom('blog_slugs')
      .select(['entry_id', 'slug'])
      .where('blog_id', '=', blog.id);
  }

  get #query() {
    return this.site.db.query<Tables>();
  }
}

/** Soon it turns to the id, which is free at once however many entries share a title. */
function* numbersFor(id: number): Generator<string> {
  yield* ['2', '3', '4', '5', String(id)];
  for (let count = 2; ; count++) yield `${id}-${count}`;
}
