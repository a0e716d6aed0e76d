import { setImmediate } from 'node:timers/promises';
import { EVERYTHING, inBatches, type Rubric } from 'rubric-cms';
import type { Entry } from 'rubric-cms/plugins/rubric';
import type { Blog } from '../blogs/blog.ts';
import { publishingSettings, settingsOf } from '../blogs/settings.ts';
import { Announcer } from './announcer.ts';
import { type Listed, Listings, type Splice } from './listings.ts';
import { FRONT_PAGE, INDEX, MENU, Paging } from './lists.ts';
import { type Placement, Placements } from './placements.ts';
import {
  ARCHIVES,
  entrySource,
  FEED_LENGTH,
  FEEDS,
  listSource,
  numbers,
  SITEMAP,
  sitemapSource,
} from './sources.ts';

interface Change {
  before?: Placement;
  after?: Placement;
}

/**
 * The record of what a blog has published where. Comparing it with the entries as they are now
 * tells exactly which pages a change makes stale.
 */
export class Catalog {
  readonly placements: Placements;
  readonly listings: Listings;
  readonly pageSize: number;
  readonly #site: Rubric;
  readonly #blog: Blog;

  constructor(site: Rubric, blog: Blog) {
    this.#site = site;
    this.#blog = blog;
    this.placements = new Placements(site, blog);
    this.listings = new Listings(site.db, blog.id);
    this.pageSize = settingsOf(site, blog, publishingSettings).page_size;
  }

  /** Makes the record afresh, in short transactions, and gives the ids of the published entries. */
  async recompile(onRead: (entries: Entry[]) => void): Promise<number[]> {
    const formerIds = await this.placements.storedIds();
    const placed: Placement[] = [];
    for (const batch of inBatches([
      ...new Set([...(await this.placements.allIds()), ...formerIds]),
    ])) {
      placed.push(...(await this.#site.db.transaction(() => this.placements.place(batch, onRead))));
      await setImmediate();
    }
    await this.listings.replaceAll(byList(placed));
    await this.#site.instanceOf(Announcer).note(this.#blog, placed, formerIds);
    return placed.map(({ id }) => id);
  }

  /** Brings the record up to date for a batch of entries, and gives the sources that are stale. */
  async update(ids: number[]): Promise<string[]> {
    const before = await this.placements.stored(ids);
    const placed = await this.placements.place(ids);
    await this.#site.instanceOf(Announcer).note(this.#blog, placed, new Set(before.keys()));
    const changes = ids.map((id) => ({
      before: before.get(id),
      after: placed.find((each) => each.id === id),
    }));
    if (changes.some(altersTheMenu)) return [EVERYTHING];

    const stale = [ids.map(entrySource)];
    const removed = byList(changes.flatMap(({ before, after }) => leftBehind(before, after)));
    const added = byList(changes.flatMap(({ before, after }) => leftBehind(after, before)));
    for (const list of new Set([...removed.keys(), ...added.keys()])) {
      const splice = await this.listings.splice(
        list,
        removed.get(list) ?? [],
        added.get(list) ?? [],
      );
      stale.push(await this.#staleAfterSplice(list, splice));
    }
    for (const { before, after } of changes) {
      if (after) stale.push(await this.#pagesShowing(after, isLinkedAlike(before, after)));
    }
    return [...new Set(stale.flat())];
  }

  async #pagesShowing(placement: Placement, isLinkUnchanged: boolean): Promise<string[]> {
    const sources: string[] = [];
    for (const list of Object.keys(placement.lists)) {
      if (list === MENU) return [SITEMAP, sitemapSource(0)];
      const position = await this.listings.positionOf(list, placement);
      const length = await this.listings.length(list);
      sources.push(listSource(list, new Paging(length, this.pageSize).pageOf(position)));
      if (list !== INDEX) continue;
      sources.push(SITEMAP, sitemapSource(position));
      if (position >= length - FEED_LENGTH) sources.push(FEEDS);
      if (isLinkUnchanged) continue;
      const neighbours = await this.listings.slice(INDEX, position - 1, position + 2);
      sources.push(...neighbours.map(({ id }) => entrySource(id)));
    }
    return sources;
  }

  async #staleAfterSplice(list: string, splice: Splice): Promise<string[]> {
    const { start, before, after } = splice;
    const lengths = [start + before.length, start + after.length];
    const [shorter, longer] = [Math.min(...lengths), Math.max(...lengths)];
    const moved = numbers(start, longer - 1).filter(
      (at) => before[at - start] !== after[at - start],
    );
    const paging = new Paging(start + after.length, this.pageSize);
    const pages = new Set(moved.map((position) => paging.pageOf(position)));
    if (shorter !== longer) {
      // The front page takes from or gives to the pages behind it, and those may come or go.
      const newest = (length: number) => new Paging(length, this.pageSize).newestNumbered;
      for (const page of [FRONT_PAGE, ...numbers(newest(shorter), newest(longer))]) pages.add(page);
    }
    const sources = [ARCHIVES, ...[...pages].map((page) => listSource(list, page))];
    if (list !== INDEX) return sources;

    const unmoved = (await this.listings.slice(INDEX, start - 1, start)).map(({ id }) => id);
    const relinked = withOtherNeighbours([...unmoved, ...before], [...unmoved, ...after]);
    const sitemaps = [SITEMAP, ...[0, ...moved].map(sitemapSource)];
    return [...sources, FEEDS, ...sitemaps, ...relinked.map(entrySource)];
  }
}

function byList(placements: Placement[]): Map<string, Listed[]> {
  const lists = new Map<string, Listed[]>();
  for (const { id, created, lists: labels } of placements) {
    for (const [list, label] of Object.entries(labels)) {
      if (!lists.has(list)) lists.set(list, []);
      lists.get(list)?.push({ id, created, label });
    }
  }
  return lists;
}

/** The placement, with only those of its lists in which `other` does not stand just the same. */
function leftBehind(placement: Placement | undefined, other: Placement | undefined): Placement[] {
  if (!placement) return [];
  const lists = Object.entries(placement.lists).filter(
    ([list, label]) => other?.created !== placement.created || other.lists[list] !== label,
  );
  return [{ ...placement, lists: Object.fromEntries(lists) }];
}

function isLinkedAlike(before: Placement | undefined, after: Placement | undefined): boolean {
  return before?.path === after?.path && before?.title === after?.title;
}

function altersTheMenu({ before, after }: Change): boolean {
  const isInMenu = [before, after].some((placement) => placement && MENU in placement.lists);
  return isInMenu && !(isLinkedAlike(before, after) && before?.created === after?.created);
}

/** The ids in `after` whose previous or next is not what it was. */
function withOtherNeighbours(before: number[], after: number[]): number[] {
  const around = (ids: number[], index: number) => `${ids[index - 1]} ${ids[index + 1]}`;
  const former = new Map(before.map((id, index) => [id, around(before, index)]));
  return after.filter((id, index) => former.get(id) !== around(after, index));
}
