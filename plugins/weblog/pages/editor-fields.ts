import {
  type App,
  escapeHtml,
  failed,
  failure,
  MINUTE,
  now,
  PLAIN_TEXT,
  type Result,
} from 'rubric-cms';
import {
  type EntryStatus,
  formatTags,
  isStorableTime,
  markupOf,
  parseTypedTags,
  SYSTEM_TAGS,
  withoutTags,
} from 'rubric-cms/plugins/rubric';
import { type Blog, timeZoneOf, withBlogTag } from '../blogs/blog.ts';
import { fromLocalTime, toLocalTime } from '../blogs/local-time.ts';
import { withMarkup } from '../posts/markup.ts';
import type { Post, PostChanges } from '../posts/posts.ts';
import type { Upload } from '../posts/uploads.ts';

const TEXT_FIELDS = [
  'title',
  'uri',
  'description',
  'body',
  'tags',
  'markup',
  'slug',
  'date',
  'ping_urls',
] as const;

/** What the editor's form holds. */
export type EditorFields = Record<(typeof TEXT_FIELDS)[number], string> & {
  is_page: boolean;
  allow_comments: boolean;
};

export function fieldsOf(app: App, blog: Blog, post?: Post): EditorFields {
  const entry = post?.entry;
  const usualMarkup = app.site.textFilters.registry.get('markdown') ? 'markdown' : PLAIN_TEXT;
  // A draft is dated when it is published, unless its author has given it a date.
  const hasDate =
    entry && (entry.status !== 'draft' || Math.abs(entry.created - entry.modified) > MINUTE);
  return {
    title: entry?.title ?? '',
    uri: entry?.uri ?? '',
    description: entry?.description ?? '',
    body: entry?.body ?? '',
    tags: formatTags(withoutTags(entry?.tags ?? withBlogTag(blog, []), SYSTEM_TAGS.markup)),
    markup: entry ? markupOf(entry) : usualMarkup,
    slug: post?.slug ?? post?.wantedSlug ?? '',
    date: hasDate ? toLocalTime(entry.created, timeZoneOf(app.site, blog)) : '',
    ping_urls: post?.pingUrls.join('\n') ?? '',
    is_page: post?.isPage ?? false,
    allow_comments: post?.allowComments ?? true,
  };
}

/** A text that the request leaves out keeps its value. */
export function sentFields(app: App, stored: EditorFields): EditorFields {
  const { form } = app.request;
  const texts = TEXT_FIELDS.map((name) => [
    name,
    form.get(name)?.replaceAll('\r\n', '\n') ?? stored[name],
  ]);
  return {
    ...Object.fromEntries(texts),
    is_page: form.has('is_page'),
    allow_comments: form.has('allow_comments'),
  };
}

export function toChanges(
  app: App,
  blog: Blog,
  fields: EditorFields,
  status: EntryStatus,
  post?: Post,
): Result<Required<Omit<PostChanges, 'version'>>> {
  const tags = parseTypedTags(fields.tags);
  if (failed(tags)) return tags;
  const created = readDate(fields.date.trim(), timeZoneOf(app.site, blog), post);
  if (failed(created)) return created;
  return {
    entry: {
      title: fields.title,
      uri: fields.uri.trim() || null,
      description: fields.description || null,
      body: fields.body,
      tags: withMarkup(tags, fields.markup || PLAIN_TEXT),
      created,
      status,
    },
    slug: fields.slug,
    isPage: fields.is_page,
    allowComments: fields.allow_comments,
    pingUrls: fields.ping_urls.split(/\s+/).filter(Boolean),
  };
}

/** The text with a link to the upload at its end, in the text's own markup. */
export function withUpload({ body, markup }: EditorFields, { url, name, isImage }: Upload): string {
  const link = escapeHtml(url);
  const html = isImage ? `<img src="${link}" alt="">` : `<a href="${link}">${name}</a>`;
  const markdown = isImage ? `![](<${url}>)` : `[${name}](<${url}>)`;
  const snippets: Record<string, string> = { [PLAIN_TEXT]: url, markdown };
  return [body.trimEnd(), snippets[markup] ?? html].filter(Boolean).join('\n\n');
}

function readDate(text: string, timeZone: string, post?: Post): Result<number> {
  if (text === '') return now();
  const time = fromLocalTime(text, timeZone);
  if (time === undefined || !isStorableTime(time)) {
    return failure('“[_1]” is not a date and time such as 2007-01-31 15:04.', text).forField(
      'date',
    );
  }
  // In the hour that a change of the clocks repeats, one text stands for two times.
  const stored = post?.entry.created;
  const isKept =
    stored !== undefined && toLocalTime(stored, timeZone) === toLocalTime(time, timeZone);
  return isKept ? stored : time;
}
