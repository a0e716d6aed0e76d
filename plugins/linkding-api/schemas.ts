// The API's documents. Requests are checked against these, and the OpenAPI description is made of them.

import { z } from 'rubric-cms';

const time = z.string().meta({ format: 'date-time' });
const text = z.string().nullish();
const flag = z.boolean().nullish();

/** Unknown members are dropped, since clients send back the ones that are read-only. */
export const bookmarkChanges = z.object({
  url: z.string().trim().min(1).optional(),
  title: text,
  description: text,
  notes: text,
  is_archived: flag,
  unread: flag,
  shared: flag,
  tag_names: z.array(z.string()).max(1000).nullish(),
  date_added: text,
  date_modified: text,
});

export const newBookmark = bookmarkChanges.required({ url: true });

export const newTag = z.object({ name: z.string().trim().min(1) });

export const bookmark = z.object({
  id: z.int(),
  url: z.string(),
  title: z.string(),
  description: z.string(),
  notes: z.string(),
  web_archive_snapshot_url: z.string(),
  favicon_url: z.null(),
  preview_image_url: z.null(),
  is_archived: z.boolean(),
  unread: z.boolean(),
  shared: z.boolean(),
  tag_names: z.array(z.string()),
  date_added: time,
  date_modified: time,
  website_title: z.null(),
  website_description: z.null(),
});

export const tag = z.object({ id: z.int(), name: z.string(), date_added: time });

export const check = z.object({
  bookmark: bookmark.nullable(),
  metadata: z.object({
    url: z.string(),
    title: z.string().nullable(),
    description: z.string().nullable(),
    preview_image: z.null(),
  }),
  auto_tags: z.array(z.string()),
});

export const profile = z.object({
  theme: z.string(),
  bookmark_date_display: z.string(),
  bookmark_link_target: z.string(),
  web_archive_integration: z.string(),
  tag_search: z.string(),
  enable_sharing: z.boolean(),
  enable_public_sharing: z.boolean(),
  enable_favicons: z.boolean(),
  display_url: z.boolean(),
  permanent_notes: z.boolean(),
  search_preferences: z.object({ sort: z.string(), shared: z.string(), unread: z.string() }),
});

export const message = z.object({ message: z.string() });

export const problem = z.union([
  z.object({ detail: z.string() }),
  z.record(z.string(), z.array(z.string())),
]);

export function pageOf(item: z.ZodType) {
  const link = z.string().meta({ format: 'uri' }).nullable();
  return z.object({ count: z.int(), next: link, previous: link, results: z.array(item) });
}

export type BookmarkJson = z.output<typeof bookmark>;
export type BookmarkChanges = z.output<typeof bookmarkChanges>;
export type NewBookmark = z.output<typeof newBookmark>;
