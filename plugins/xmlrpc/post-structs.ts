// Between posts and the structs of the MetaWeblog and Movable Type APIs.

import { FailureError, failure, type RpcValue, readRpcDate } from 'rubric-cms';
import {
  findTag,
  isSystemTag,
  markupOf,
  mergeTags,
  SYSTEM_TAGS,
  type Tag,
  withFlag,
} from 'rubric-cms/plugins/rubric';
import {
  formatTagList,
  HTML,
  joinExtended,
  markupFromMovableType,
  markupToMovableType,
  type Post,
  type PostChanges,
  parseTagList,
  splitExtended,
  withMarkup,
} from 'rubric-cms/plugins/weblog';
import { isTrue, type Struct } from './call.ts';

/** Any other, such as WordPress's `pending`, makes a draft. */
const PUBLISHING_STATUSES = ['publish', 'future', 'private'];

/** Rubric has tags where the APIs have categories too, so both are the same list. */
export function tagNamesOf({ entry }: Post): string[] {
  return entry.tags.map(({ name }) => name).filter((name) => !isSystemTag(name));
}

/** The post's system tags stay, so that no client can make a private post public, and so do values. */
export function withTagNames(current: Tag[], names: string[]): Tag[] {
  const named = names.map((name) => findTag(current, name) ?? { name, value: null });
  return mergeTags(
    named,
    current.filter(({ name }) => isSystemTag(name)),
  );
}

export function toTitleStruct({ entry }: Post): Struct {
  return {
    postid: String(entry.id),
    userid: String(entry.userId),
    title: entry.title,
    dateCreated: new Date(entry.created * 1000),
  };
}

export function toBloggerStruct(post: Post): Struct {
  return { ...toTitleStruct(post), title: undefined, content: post.entry.body ?? '' };
}

export function toStruct(post: Post): Struct {
  const { entry } = post;
  const [body, extended] = splitExtended(entry.body ?? '');
  return {
    ...toTitleStruct(post),
    description: body,
    link: post.url,
    permaLink: post.url,
    categories: tagNamesOf(post),
    post_status: { published: 'publish', scheduled: 'future' }[entry.status as string] ?? 'draft',
    mt_text_more: extended,
    mt_excerpt: entry.description ?? '',
    mt_keywords: '',
    mt_tags: formatTagList(tagNamesOf(post)),
    mt_basename: post.slug ?? '',
    mt_convert_breaks: markupToMovableType(markupOf(entry)),
    mt_allow_comments: Number(post.allowComments),
    mt_allow_pings: 0,
    mt_tb_ping_urls: post.pingUrls,
  };
}

/** What the struct leaves out stays as it is in `current`. */
export function toChanges(struct: Struct, publish: boolean, current?: Post): PostChanges {
  const text = (name: string) => textOf(struct, name);
  const [body, extended] = splitExtended(current?.entry.body ?? '');
  const breaks = text('mt_convert_breaks');
  const usualMarkup = current ? markupOf(current.entry) : HTML;
  const newBody = joinExtended(text('description') ?? body, text('mt_text_more') ?? extended);
  const status = text('post_status');
  const tags = tagsAfter(struct, current);
  return {
    entry: {
      title: text('title') || current?.entry.title || openingWords(newBody),
      body: newBody,
      description: text('mt_excerpt') === '' ? null : text('mt_excerpt'),
      tags: withMarkup(
        status === 'private' || text('wp_password')
          ? withFlag(tags, SYSTEM_TAGS.private, true)
          : tags,
        breaks ? markupFromMovableType(breaks) : usualMarkup,
      ),
      created: timeOf(struct.date_created_gmt ?? struct.dateCreated),
      status: publish && (!status || PUBLISHING_STATUSES.includes(status)) ? 'published' : 'draft',
    },
    slug: text('mt_basename') || text('wp_slug'),
    allowComments:
      struct.mt_allow_comments === undefined ? undefined : isTrue(struct.mt_allow_comments),
    pingUrls: listOf(struct, 'mt_tb_ping_urls', (urls) => urls.split(/\s+/).filter(Boolean)),
  };
}

/** Blogger's API has only a text. By custom, a title may be at its start. */
export function bloggerToStruct(content: string): Struct {
  const [tag = '', title] = /^\s*<title>(.*?)<\/title>\s*/s.exec(content) ?? [];
  return { title, description: content.slice(tag.length), mt_text_more: '' };
}

/**
 * A client sends back each list that it was given, edited or not. So a name is dropped if any list
 * that was given it has lost it, and added if any list has gained it.
 */
function tagsAfter(struct: Struct, current?: Post): Tag[] {
  const lists = ['categories', 'mt_tags'].map((name) => listOf(struct, name, parseTagList));
  const sent = lists.filter((list) => list !== undefined);
  const had = current ? tagNamesOf(current) : [];
  const kept = had.filter((name) => sent.every((list) => list.includes(name)));
  const added = [...sent.flat(), ...(listOf(struct, 'mt_keywords', parseTagList) ?? [])];
  return withTagNames(current?.entry.tags ?? [], [
    ...kept,
    ...added.filter((name) => !had.includes(name)),
  ]);
}

export function textOf(struct: Struct, name: string): string | undefined {
  const value = struct[name] ?? undefined;
  if (value === undefined) return undefined;
  if (typeof value !== 'object' || Buffer.isBuffer(value)) return String(value);
  throw new FailureError(failure('Parameter [_1] must be of the type [_2].', name, 'string'));
}

function listOf(
  struct: Struct,
  name: string,
  parse: (text: string) => string[],
): string[] | undefined {
  const value = struct[name];
  if (Array.isArray(value)) return value.map((item) => textOf({ [name]: item }, name) ?? '');
  const text = textOf(struct, name);
  return text === undefined ? undefined : parse(text);
}

function timeOf(value: RpcValue | undefined): number | undefined {
  if (!value) return undefined;
  const date = typeof value === 'string' ? readRpcDate(value) : value;
  if (date instanceof Date) return Math.floor(date.getTime() / 1000);
  throw new FailureError(
    failure('Parameter [_1] must be of the type [_2].', 'dateCreated', 'dateTime.iso8601'),
  );
}

function openingWords(html: string): string {
  return html
    .slice(0, 1000)
    .replace(/<[^>]*(>|$)/g, ' ')
    .trim()
    .split(/\s+/, 8)
    .join(' ');
}
