// A list is the index or an archive, and is known by its folder: '', '2007/01/', 'tag/perl/'.
//
// Its front page has its newest entries. The other pages are numbered from the oldest, so a new
// entry changes two pages or three and not all of them, and an old page keeps its address.

import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { DAY, foldCase, formatDate, isoTime, translate } from 'rubric-cms';
import { shorten, slugify } from '../posts/slugs.ts';

export const INDEX = '';
/** The standalone pages, which are listed only in the menu. */
export const MENU = 'menu';
export const FRONT_PAGE = 0;

export type ArchiveType = 'index' | 'year' | 'month' | 'week' | 'day' | 'tag' | 'author';

export function typeOfList(list: string): ArchiveType {
  const parts = list.split('/').slice(0, -1);
  if (parts[0] === 'tag' || parts[0] === 'author') return parts[0];
  if (list.endsWith('-week/')) return 'week';
  return (['index', 'year', 'month', 'day'] as const)[parts.length] ?? 'day';
}

/** Names that differ get folders that differ, however much of them a path cannot hold. */
function folderFor(name: string): string {
  const key = foldCase(name);
  const isPlain = /^[\p{L}\p{N}][\p{L}\p{M}\p{N} -]{0,55}$/u.test(key);
  return isPlain
    ? key.replaceAll(' ', '_')
    : `${shorten(slugify(key))}~${hash('sha1', key).slice(0, 10)}`;
}

const folders = new LRUCache<string, string>({ max: 5000, memoMethod: folderFor });

export function namedList(type: 'tag' | 'author', name: string): string {
  return `${type}/${folders.memo(name)}/`;
}

export function datedLists(localTime: string): Record<'year' | 'month' | 'day', string> {
  const [year, month, day] = localTime.split(/[-T]/);
  return { year: `${year}/`, month: `${year}/${month}/`, day: `${year}/${month}/${day}/` };
}

/** `firstWeekday` is 1 for Monday and 7 for Sunday. */
export function weeklyList(localTime: string, firstWeekday: number): string {
  const clock = new Date(`${localTime}Z`);
  const daysIntoWeek = (clock.getUTCDay() + 7 - firstWeekday) % 7;
  const { day } = datedLists(isoTime(clock.getTime() / 1000 - daysIntoWeek * DAY));
  return day.replace(/\/$/, '-week/');
}

/** `label` is the name of a tag or an author. */
export function titleOfList(list: string, label: string): string {
  const type = typeOfList(list);
  if (type === 'tag' || type === 'author' || type === 'index') return label;
  const [year = '', month = '01', day = '01'] = list.match(/\d+/g) ?? [];
  if (type === 'year') return year;
  const start = new Date(0).setUTCFullYear(Number(year), Number(month) - 1, Number(day)) / 1000;
  if (type === 'week') return translate('The week of [_1]', formatDate(start, 'date', 'UTC'));
  return formatDate(start, type === 'month' ? 'month' : 'long', 'UTC');
}

/** How a list of some length is divided into pages. */
export class Paging {
  readonly #length: number;
  readonly #size: number;
  /** The number of the page that comes after the front page, or 0. */
  readonly newestNumbered: number;

  constructor(length: number, size: number) {
    this.#length = length;
    this.#size = size;
    this.newestNumbered = Math.max(0, Math.ceil(length / size) - 1);
  }

  pageOf(position: number): number {
    return position >= this.#length - this.#size
      ? FRONT_PAGE
      : Math.floor(position / this.#size) + 1;
  }

  /** The positions on a page, from the first to before the second. */
  rangeOf(page: number): [number, number] {
    const frontStart = Math.max(0, this.#length - this.#size);
    if (page === FRONT_PAGE) return [frontStart, this.#length];
    return [(page - 1) * this.#size, Math.min(page * this.#size, frontStart)];
  }

  olderThan(page: number): number | undefined {
    return (page === FRONT_PAGE ? this.newestNumbered : page - 1) || undefined;
  }

  newerThan(page: number): number | undefined {
    if (page === FRONT_PAGE) return undefined;
    return page === this.newestNumbered ? FRONT_PAGE : page + 1;
  }
}

export function pathOfPage(list: string, page: number): string {
  return page === FRONT_PAGE ? `${list}index.html` : `${list}page/${page}/index.html`;
}
