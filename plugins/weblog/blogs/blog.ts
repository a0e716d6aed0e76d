import { join } from 'node:path';
import { phrase, type Rubric } from 'rubric-cms';
import { type EntryDraft, hasTag, isListed, mayView, type Tag } from 'rubric-cms/plugins/rubric';

export interface Blog {
  id: number;
  /** Names its folder, and never changes. */
  slug: string;
  name: string;
  description: string;
  /** Null is the site's default, as is a null time zone. */
  language: string | null;
  timeZone: string | null;
  /** Where its files are hosted, with a final slash. Null means that Rubric serves them. */
  address: string | null;
  /** With any, the blog publishes only entries that have one of them. */
  tags: string[];
  /** The settings in which it differs from the site, by key. */
  settings: Record<string, unknown>;
}

declare module 'rubric-cms' {
  interface StoredObjects {
    blog: Blog;
  }
}

/** Every member's public entries are published. Owners also manage the blog. */
export const BLOG_ROLES = { author: phrase('Author'), owner: phrase('Owner') } as const;

export type BlogRole = keyof typeof BLOG_ROLES;

export function blogUrl(site: Rubric, blog: Blog): string {
  return blog.address ?? site.urls.absolute(`/sites/${blog.slug}/`);
}

export function blogFolder(site: Rubric, slug: string): string {
  return join(site.dataDir, 'sites', slug);
}

export function timeZoneOf(site: Rubric, blog: Blog | undefined): string {
  return blog?.timeZone ?? site.config.time_zone;
}

/** The name by which the kernel's publisher knows the blog. */
export function publicationOf(blog: Pick<Blog, 'slug'>): string {
  return `blog:${blog.slug}`;
}

export function matchesTags(blog: Blog, tags: readonly Tag[]): boolean {
  return blog.tags.length === 0 || blog.tags.some((name) => hasTag(tags, name));
}

/** The tags, with the blog's first one added if the blog would otherwise pass the entry over. */
export function withBlogTag(blog: Blog, tags: Tag[]): Tag[] {
  return matchesTags(blog, tags) ? tags : [...tags, { name: blog.tags[0] as string, value: null }];
}

/** Whether the blog publishes this entry, given that its owner is a member. */
export function publishes(blog: Blog, entry: EntryDraft): boolean {
  return mayView(undefined, entry) && isListed(entry) && matchesTags(blog, entry.tags);
}

/** A file's path as part of a link. */
export function encodePath(path: string): string {
  return encodeURI(path.replace(/(^|\/)index\.html$/, '$1'));
}
