import { type App, failed, PLAIN_TEXT, type Result } from 'rubric-cms';
import { markupOf } from '../entries/body.ts';
import type { NewEntry } from '../entries/entries.ts';
import type { Entry } from '../storage/entry.ts';
import { formatTags, parseTypedTags } from '../tags/tag-string.ts';
import { hasTag, mergeTags, SYSTEM_TAGS, type Tag, withFlag, withoutTags } from '../tags/tags.ts';

/** The post form's fields, as text. `@private` and `@markup` have controls of their own. */
export interface PostFields {
  uri: string;
  title: string;
  description: string;
  tags: string;
  body: string;
  markup: string;
  private: boolean;
}

export function toFields(entry: Partial<Entry>): PostFields {
  const { tags = [] } = entry;
  return {
    uri: entry.uri ?? '',
    title: entry.title ?? '',
    description: entry.description ?? '',
    tags: formatTags(withoutTags(tags, SYSTEM_TAGS.private, SYSTEM_TAGS.markup)),
    body: entry.body ?? '',
    markup: markupOf({ tags }),
    private: hasTag(tags, SYSTEM_TAGS.private),
  };
}

/** People leave the scheme out of what is plainly a host name. */
export function requestedUri(app: App): string | undefined {
  const uri = (app.param('uri') ?? app.param('url'))?.trim();
  return uri && /^[\p{L}\p{N}_-]+(\.[\p{L}\p{N}_-]+)+(:\d+)?([/?#]|$)/u.test(uri)
    ? `https://${uri}`
    : uri;
}

/** What the request says of an entry. A field that it leaves out keeps the value in `current`. */
export function readFields(app: App, current?: Entry): Result<NewEntry> {
  const tags = readTags(app, current);
  if (failed(tags)) return tags;
  const sentUri = app.param('uri');
  return {
    uri: sentUri === current?.uri ? sentUri : (requestedUri(app) ?? current?.uri ?? null),
    title: app.param('title') ?? current?.title ?? '',
    description: app.param('description') ?? current?.description ?? null,
    body: app.param('body') ?? current?.body ?? null,
    tags,
  };
}

function readTags(app: App, current?: Entry): Result<Tag[]> {
  const text = app.param('tags');
  const typed = text === undefined ? (current?.tags ?? []) : parseTypedTags(text);
  if (failed(typed)) return typed;

  const isPrivate = !['', '0', undefined].includes(app.param('private'));
  const tags = isPrivate ? withFlag(typed, SYSTEM_TAGS.private, true) : typed;
  const markup = app.param('markup');
  const isImplied = markup === PLAIN_TEXT && !(current && markupIsTagged(current, markup));
  return markup && !isImplied
    ? mergeTags(tags, [{ name: SYSTEM_TAGS.markup, value: markup }])
    : tags;
}

function markupIsTagged(entry: Entry, markup: string): boolean {
  return hasTag(entry.tags, SYSTEM_TAGS.markup) && markupOf(entry) === markup;
}
