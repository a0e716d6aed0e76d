import { hash } from 'node:crypto';
import {
  type Failure,
  failed,
  failure,
  now,
  type RawBuilder,
  type Result,
  Service,
  sql,
  type User,
} from 'rubric-cms';
import {
  Entries,
  type Entry,
  type EntryChanges,
  type EntryStatus,
  tagKey,
  visibleTo,
} from 'rubric-cms/plugins/rubric';
import {
  type Blog,
  blogUrl,
  encodePath,
  publishes,
  timeZoneOf,
  withBlogTag,
} from '../blogs/blog.ts';
import { toLocalTime } from '../blogs/local-time.ts';
import { webAddress } from '../blogs/settings.ts';
import {
  type PostDetails,
  readDetails,
  slugWishOf,
  USUAL_DETAILS,
  writeDetails,
} from './details.ts';
import { chosenSlug, Slugs } from './slugs.ts';

/** An entry as one blog has it. */
export interface Post extends PostDetails {
  entry: Entry;
  /** Null until it is chosen or the post is first published. */
  slug: string | null;
  /** Where it is or will be published. */
  url: string;
  isPublic: boolean;
  /** Changes with every edit. */
  version: string;
}

export interface PostChanges extends Partial<Omit<PostDetails, 'wantedSlug'>> {
  /** A post that is published with a date to come is scheduled. */
  entry?: EntryChanges;
  slug?: string;
  /** The version that the edit was made to. If the post has changed since, nothing is saved. */
  version?: string;
}

export interface PostFilter {
  status?: EntryStatus;
  onlyPages?: boolean;
}

const MAX_PING_URLS = 20;

export function pathOf(localTime: string, slug: string, isPage: boolean): string {
  return isPage ? `${slug}.html` : `${localTime.slice(0, 7).replace('-', '/')}/${slug}.html`;
}

/** A condition on `entries`: that an entry has one of the blog's tags, if it selects by any. */
export function taggedFor(blog: Blog): RawBuilder<unknown> {
  if (blog.tags.length === 0) return sql`1 = 1`;
  const keys = sql.join(blog.tags.map(tagKey));
  return sql`exists (select 1 from entry_tags where entry_id = entries.id and key in (${keys}))`;
}

export function versionOf(entry: Entry, ...more: unknown[]): string {
  const { uri, title, description, body, tags, status, created } = entry;
  const content = [uri, title, description, body, tags, status, created, more];
  return hash('sha1', JSON.stringify(content), 'base64url');
}

export function editConflict(): Failure {
  return failure(
    'This entry was changed elsewhere while you were editing it, so nothing was saved. Save again to replace those changes.',
  ).withStatus(409);
}

/** Reads and writes a member's posts, by the same rules for the editor and for APIs. */
export class Posts extends Service {
  readonly #entries = this.site.instanceOf(Entries);
  readonly #slugs = this.site.instanceOf(Slugs);

  async getOwn(blog: Blog, id: number | undefined, user: User): Promise<Result<Post>> {
    const entry = await this.#entries.getOwn(id, user);
    return failed(entry) ? this.fail(entry) : ((await this.describe(blog, [entry]))[0] as Post);
  }

  /** The user's own, newest first. */
  async list(
    blog: Blog,
    user: User,
    filter: PostFilter,
    limit: number,
    offset = 0,
  ): Promise<Post[]> {
    const rows = await this.site.db.rows<{ id: number }>(sql`
      select id from entries where ${conditionFor(blog, user, filter)}
      order by created desc, id desc limit ${limit} offset ${offset}`);
    return this.describe(
      blog,
      await this.#entries.getMany(
        rows.map((row) => row.id),
        user,
      ),
    );
  }

  async count(blog: Blog, user: User, filter: PostFilter): Promise<number> {
    const [row] = await this.site.db.rows<{ total: number }>(sql`
      select count(*) as total from entries where ${conditionFor(blog, user, filter)}`);
    return Number(row?.total);
  }

  /** For a batch of entries of the blog's members. */
  async describe(blog: Blog, entries: Entry[]): Promise<Post[]> {
    const ids = entries.map((entry) => entry.id);
    const detailsOf = await readDetails(this.site.db, ids);
    const slugs = await this.#slugs.of(blog, ids);
    return entries.map((entry) => {
      const details = detailsOf(entry.id);
      const slug = slugs.get(entry.id) ?? null;
      const time = toLocalTime(entry.created, timeZoneOf(this.site, blog));
      const path = pathOf(time, slug ?? slugWishOf(entry, details), details.isPage);
      const url = blogUrl(this.site, blog) + encodePath(path);
      const version = versionOf(entry, details);
      return { ...details, entry, slug, url, isPublic: publishes(blog, entry), version };
    });
  }

  /** Makes a post or, given its id, changes one. What `changes` leaves out stays as it is. */
  async save(blog: Blog, user: User, changes: PostChanges, id?: number): Promise<Result<Post>> {
    const saved = await this.site.db.transaction(async () => {
      const current = id === undefined ? undefined : await this.getOwn(blog, id, user);
      if (failed(current)) return current;
      if (current && changes.version && changes.version !== current.version) return editConflict();
      const details = detailsAfter(changes, current ?? USUAL_DETAILS);
      const fault = checkPingUrls(details.pingUrls);
      if (fault) return fault;

      const fields = entryAfter(blog, changes.entry ?? {}, current?.entry);
      const entry = await (current
        ? this.#entries.update(current.entry, fields)
        : this.#entries.create(user, { title: '', ...fields }));
      if (failed(entry)) return entry;
      await writeDetails(this.site.db, entry.id, details);
      const named = await this.#name(blog, entry, details, chosenSlug(changes.slug ?? ''));
      return failed(named) ? named : this.getOwn(blog, entry.id, user);
    });
    return failed(saved) ? this.fail(saved) : saved;
  }

  /** A draft gets no slug of itself, since its title may still change. */
  async #name(
    blog: Blog,
    entry: Entry,
    details: PostDetails,
    slug: string,
  ): Promise<Result<unknown>> {
    if (slug) return this.#slugs.set(blog, entry.id, slug);
    if (entry.status === 'draft') return true;
    return this.#slugs.assign(blog, new Map([[entry.id, slugWishOf(entry, details)]]));
  }
}

function conditionFor(blog: Blog, user: User, { status, onlyPages }: PostFilter) {
  const conditions = [sql`user_id = ${user.id}`, visibleTo(user), taggedFor(blog)];
  if (status) conditions.push(sql`status = ${status}`);
  if (onlyPages)
    conditions.push(sql`id in (select entry_id from post_details where is_page = ${true})`);
  return sql.join(conditions, sql` and `);
}

function detailsAfter(changes: PostChanges, current: PostDetails): PostDetails {
  return {
    isPage: changes.isPage ?? current.isPage,
    allowComments: changes.allowComments ?? current.allowComments,
    wantedSlug: chosenSlug(changes.slug ?? '') || current.wantedSlug,
    pingUrls: changes.pingUrls ?? current.pingUrls,
  };
}

function entryAfter(blog: Blog, changes: EntryChanges, current?: Entry): EntryChanges {
  const given = Object.fromEntries(
    Object.entries(changes).filter(([, value]) => value !== undefined),
  );
  const created = changes.created ?? current?.created ?? now();
  const wanted = changes.status ?? current?.status ?? 'published';
  const due = created > now() ? 'scheduled' : 'published';
  const status = wanted === 'published' || wanted === 'scheduled' ? due : wanted;
  const tags = withBlogTag(blog, changes.tags ?? current?.tags ?? []);
  return { ...given, created, modified: now(), status, tags };
}

function checkPingUrls(urls: string[]): Failure | undefined {
  if (urls.length > MAX_PING_URLS) {
    return failure('A post may have at most [_1] TrackBack addresses.', MAX_PING_URLS).forField(
      'ping_urls',
    );
  }
  const bad = urls.find((url) => !webAddress.safeParse(url).success);
  return bad === undefined
    ? undefined
    : failure('“[_1]” is not a web address.', bad).forField('ping_urls');
}
