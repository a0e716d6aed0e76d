import {
  type Failure,
  failed,
  isTimeZone,
  Publisher,
  phrase,
  type RawBuilder,
  type Result,
  Service,
  singleLine,
  sql,
  type Unsaved,
  type User,
} from 'rubric-cms';
import { isSystemTag } from 'rubric-cms/plugins/rubric';
import type { Tables } from '../storage/tables.ts';
import { type Blog, publicationOf } from './blog.ts';
import { Members } from './members.ts';
import { webAddress } from './settings.ts';

export type BlogChanges = Partial<Omit<Blog, 'id' | 'slug'>>;

const SLUG = /^[a-z0-9][a-z0-9_-]{0,62}$/;
const MAX_TEXT_LENGTH = 500;

/** Finds, saves and removes blogs. Every change queues a rebuild. */
export class Blogs extends Service {
  all(): Promise<Blog[]> {
    return this.#select(sql`1 = 1`);
  }

  async byId(id: number): Promise<Blog | undefined> {
    return (await this.#select(sql`id = ${id}`))[0];
  }

  async named(slug: string): Promise<Result<Blog>> {
    const [blog] = await this.#select(sql`slug = ${slug}`);
    return blog ?? this.error('There is no blog “[_1]”.', slug).withStatus(404);
  }

  /** Those of which the user is a member. */
  of(user: Pick<User, 'id'>): Promise<Blog[]> {
    return this.#select(sql`id in (select blog_id from blog_members where user_id = ${user.id})`);
  }

  create(owner: User, fields: BlogChanges & Pick<Blog, 'slug'>): Promise<Result<Blog>> {
    const blank = { description: '', language: null, timeZone: null, address: null };
    const draft = { ...blank, tags: [], settings: {}, ...fields, name: fields.name || fields.slug };
    return this.#save(draft, null, async (blog) => {
      if (!SLUG.test(blog.slug)) {
        const rule = phrase('A blog’s short name has up to 63 of a-z, 0-9, - and _.');
        return this.error(rule).forField('slug');
      }
      if (!failed(await this.named(blog.slug))) {
        return this.error('There is already a blog “[_1]”.', blog.slug)
          .withStatus(409)
          .forField('slug');
      }
      const insert = this.#query.insertInto('blogs').values(toRow(blog)).returning('id');
      const saved = { ...blog, ...(await insert.executeTakeFirstOrThrow()) };
      const joined = await this.site.instanceOf(Members).set(saved, owner, 'owner');
      return failed(joined) ? joined : saved;
    });
  }

  update(current: Blog, changes: BlogChanges): Promise<Result<Blog>> {
    const { id, slug } = current;
    return this.#save(structuredClone({ ...current, ...changes }), current, async (edited) => {
      const blog = { ...edited, id, slug };
      await this.#query.updateTable('blogs').set(toRow(blog)).where('id', '=', id).execute();
      return blog;
    });
  }

  /** Its files go too. Its members' entries stay. */
  async remove(blog: Blog): Promise<Result<true>> {
    const removed = await this.site.objects.remove('blog', [blog], async () => {
      await this.#query.deleteFrom('blogs').where('id', '=', blog.id).execute();
      await this.touch(blog);
      return true;
    });
    if (failed(removed)) return this.fail(removed);
    await this.site.log(phrase('The blog “[_1]” was deleted.'), blog.slug);
    return true;
  }

  /** Queues a rebuild of the whole blog. */
  touch(blog: Blog): Promise<void> {
    return this.site.instanceOf(Publisher).markStale(publicationOf(blog));
  }

  async #save(
    draft: Unsaved<Blog>,
    previous: Blog | null,
    write: (blog: Unsaved<Blog>) => Promise<Result<Blog>>,
  ): Promise<Result<Blog>> {
    const saved = await this.site.objects.save('blog', draft, previous, async (edited) => {
      const blog = normalise(edited);
      const written = this.#check(blog, previous) ?? (await write(blog));
      if (!failed(written)) await this.touch(written);
      return written;
    });
    if (failed(saved)) return this.fail(saved);
    await this.site.log(phrase('The blog “[_1]” was saved.'), saved.slug);
    return saved;
  }

  #check(blog: Unsaved<Blog>, previous: Blog | null): Failure | undefined {
    const { name, description, language, timeZone, address, tags } = blog;
    if (name === '') return this.error('A blog needs a name.').forField('name');
    if (Math.max(name.length, description.length) > MAX_TEXT_LENGTH) {
      const rule = phrase('A blog’s name and description have at most [_1] characters each.');
      return this.error(rule, MAX_TEXT_LENGTH);
    }
    if (language && language !== previous?.language && !this.site.languages.find(language)) {
      return this.error('There is no language “[_1]”.', language).forField('language');
    }
    if (timeZone && !isTimeZone(timeZone)) {
      return this.error('There is no time zone “[_1]”.', timeZone).forField('time_zone');
    }
    if (address && (!webAddress.safeParse(address).success || /[?#\s]/.test(address))) {
      const rule = phrase('The address must be that of a folder on the web, such as [_1]');
      return this.error(rule, 'https://example.org/blog/').forField('address');
    }
    const system = tags.find(isSystemTag);
    if (system) return this.error('A blog cannot select by “[_1]”.', system).forField('tags');
    return undefined;
  }

  async #select(condition: RawBuilder<unknown>): Promise<Blog[]> {
    const rows = await this.site.db.rows<Blog & { tags: string; settings: string }>(sql`
      select id, slug, name, description, language, time_zone as "timeZone", address, tags, settings
      from blogs where ${condition} order by slug`);
    return rows.map((row) => ({
      ...row,
      tags: JSON.parse(row.tags),
      settings: JSON.parse(row.settings),
    }));
  }

  get #query() {
    return this.site.db.query<Tables>();
  }
}

function normalise(blog: Unsaved<Blog>): Unsaved<Blog> {
  const address = blog.address?.trim();
  return {
    ...blog,
    name: singleLine(blog.name),
    description: singleLine(blog.description),
    address: address ? address.replace(/\/?$/, '/') : null,
  };
}

function toRow({ id: _id, timeZone, tags, settings, ...texts }: Unsaved<Blog>) {
  return {
    ...texts,
    time_zone: timeZone,
    tags: JSON.stringify(tags),
    settings: JSON.stringify(settings),
  };
}
