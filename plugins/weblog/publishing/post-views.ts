import { LRUCache } from 'lru-cache';
import { formatDate, inBatches, isoTime, orThrow, type Rubric } from 'rubric-cms';
import { Entries, type Entry, hostOf, isFollowable, isSystemTag } from 'rubric-cms/plugins/rubric';
import { type Blog, blogUrl, encodePath } from '../blogs/blog.ts';
import { type PostDetails, readDetails } from '../posts/details.ts';
import { Bodies } from './bodies.ts';
import { type BodyView, withBody } from './body-view.ts';
import { MENU, namedList } from './lists.ts';
import type { Placement, Placements } from './placements.ts';

export interface Link {
  name: string;
  /** From the blog's root. Absent where the archive is turned off. */
  href?: string;
}

/** What a theme is given of an entry. Plugins add to it in `LoadPosts`. */
export interface PostView extends BodyView {
  id: number;
  title: string;
  description: string | null;
  /** From the blog's root. */
  href: string;
  url: string;
  path: string;
  /** Set in a link post. */
  link?: { url: string; host: string };
  author: Link;
  tags: Link[];
  created: number;
  modified: number;
  /** `created`, in the blog's language and in ISO form. */
  date: string;
  isoDate: string;
  isPage: boolean;
  allowComments: boolean;
}

declare module 'rubric-cms' {
  interface Callbacks {
    LoadPosts: { blog: Blog; posts: PostView[] };
  }
}

/** Limits what a build holds in memory, in characters. */
const CACHE_SIZE = 32_000_000;

const sizeOf = (entry: Entry) => 1000 + (entry.body?.length ?? 0);

/** Loads views in batches and keeps them for a build, so that a body is formatted once. */
export class PostViews {
  readonly bodies: Bodies;
  readonly #site: Rubric;
  readonly #blog: Blog;
  readonly #url: string;
  readonly #placements: Placements;
  readonly #cache = new LRUCache<number, PostView>({ maxSize: CACHE_SIZE });
  readonly #prepared = new Map<number, Entry>();
  #preparedSize = 0;

  constructor(site: Rubric, blog: Blog, placements: Placements) {
    this.bodies = new Bodies(site);
    this.#site = site;
    this.#blog = blog;
    this.#url = blogUrl(site, blog);
    this.#placements = placements;
  }

  /** Keeps the entries that a full build has read, as far as they fit, and starts on their bodies. */
  prepare(entries: Entry[]): void {
    const kept: Entry[] = [];
    for (const entry of entries) {
      this.#preparedSize += sizeOf(entry);
      if (this.#preparedSize > CACHE_SIZE) break;
      this.#prepared.set(entry.id, entry);
      kept.push(entry);
    }
    this.bodies.prepare(kept);
  }

  /** By id. An entry that is no longer public when it is read is left out. */
  async load(ids: number[]): Promise<Map<number, PostView>> {
    const views = new Map<number, PostView>();
    const missing: number[] = [];
    for (const id of new Set(ids)) {
      const cached = this.#cache.get(id);
      if (cached) views.set(id, cached);
      else missing.push(id);
    }
    for (const batch of inBatches(missing)) {
      for (const view of await this.#read(batch)) views.set(view.id, view);
    }
    return views;
  }

  viewOf(entry: Entry, placement: Placement, details: PostDetails): PostView {
    const { id, title, description, uri, created, modified } = entry;
    const href = encodePath(placement.path);
    const url = this.#url + href;
    const linkTo = (type: 'tag' | 'author', name: string): Link => {
      const list = namedList(type, name);
      return { name, href: list in placement.lists ? encodePath(list) : undefined };
    };
    const view = {
      id,
      title,
      description,
      href,
      url,
      path: placement.path,
      link: uri && isFollowable(uri) ? { url: uri, host: hostOf(uri) } : undefined,
      author: linkTo('author', entry.userName),
      tags: entry.tags
        .filter(({ name }) => !isSystemTag(name))
        .map(({ name }) => linkTo('tag', name)),
      created,
      modified,
      date: formatDate(created),
      isoDate: isoTime(created),
      isPage: MENU in placement.lists,
      allowComments: details.allowComments,
    };
    return withBody(view, () => this.bodies.htmlOf(entry));
  }

  async #read(ids: number[]): Promise<PostView[]> {
    const placements = await this.#placements.stored(ids);
    const placedIds = [...placements.keys()];
    const unread = placedIds.filter((id) => !this.#prepared.has(id));
    const entries = [
      ...placedIds.flatMap((id) => this.#prepared.get(id) ?? []),
      ...(await this.#site.instanceOf(Entries).getMany(unread, undefined)),
    ];
    const detailsOf = await readDetails(this.#site.db, ids);
    const posts = entries.map((entry) => {
      const view = this.viewOf(entry, placements.get(entry.id) as Placement, detailsOf(entry.id));
      this.#cache.set(entry.id, view, { size: sizeOf(entry) });
      return view;
    });
    orThrow(await this.#site.callbacks.run('LoadPosts', { blog: this.#blog, posts }));
    return posts;
  }
}
