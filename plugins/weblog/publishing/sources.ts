// The keys by which the kernel's publisher knows what a blog's files are made from.

export const FEED_LENGTH = 20;
export const SITEMAP_LENGTH = 1000;

export const FEEDS = 'feeds';
export const ARCHIVES = 'archives';
export const SITEMAP = 'sitemap';
export const STYLE = 'style';
/** The files of plugins, which `blogFiles` gives. */
export const EXTRAS = 'extras';

export const entrySource = (id: number) => `entry ${id}`;
export const listSource = (list: string, page: number) => `list ${page} ${list}`;
export const sitemapSource = (position: number) =>
  `sitemap ${Math.floor(position / SITEMAP_LENGTH) + 1}`;

/** What follows the kind, in each source that is of that kind. */
export function argumentsOf(sources: string[], kind: string): string[] {
  return sources
    .filter((key) => key.startsWith(`${kind} `))
    .map((key) => key.slice(kind.length + 1));
}

/** From `first` to `last`, both included. */
export function numbers(first: number, last: number): number[] {
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, index) => first + index);
}
