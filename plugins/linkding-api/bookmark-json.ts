import { failed, failure, isoTime, type Result, type Rubric } from 'rubric-cms';
import { ENTRY_LIMITS, type Entry, type EntryChanges } from 'rubric-cms/plugins/rubric';
import { flagsOf, parseTime, TagWords } from 'rubric-cms/plugins/transfer';
import type { BookmarkChanges, BookmarkJson } from './schemas.ts';
import { Snapshots, snapshotPath } from './snapshots.ts';

export const linkdingTags = new TagWords('-');

export async function toBookmarks(site: Rubric, entries: Entry[], viewerId?: number) {
  const own = entries.filter((entry) => entry.userId === viewerId);
  const withSnapshot = await site.instanceOf(Snapshots).among(own.map((entry) => entry.id));
  return entries.map((entry) =>
    toBookmark(entry, withSnapshot.has(entry.id) ? site.urls.absolute(snapshotPath(entry.id)) : ''),
  );
}

function toBookmark(entry: Entry, snapshotUrl: string): BookmarkJson {
  const { isPrivate, isUnread, isArchived } = flagsOf(entry);
  return {
    id: entry.id,
    url: entry.uri ?? '',
    title: entry.title,
    description: entry.description ?? '',
    notes: entry.body ?? '',
    web_archive_snapshot_url: snapshotUrl,
    favicon_url: null,
    preview_image_url: null,
    is_archived: isArchived,
    unread: isUnread,
    shared: !isPrivate,
    tag_names: linkdingTags.spellAll(entry.tags),
    date_added: isoTime(entry.created),
    date_modified: isoTime(entry.modified),
    website_title: null,
    website_description: null,
  };
}

/** What a request changes. A field that it leaves out stays, and a new entry is private. */
export function toChanges(sent: BookmarkChanges, current?: Entry): Result<EntryChanges> {
  const created = readTime(sent, 'date_added');
  if (failed(created)) return created;
  const modified = readTime(sent, 'date_modified');
  if (failed(modified)) return modified;

  const changes: EntryChanges = {
    uri: sent.url,
    // An entry needs a title. linkding, too, shows the link where there is none.
    title: sent.title?.trim() === '' ? titleFrom(sent.url ?? current?.uri) : sent.title,
    description: sent.description,
    body: sent.notes,
    tags: readTags(sent, current),
    created,
    // A client that sends back the whole bookmark sends its old time of change too.
    modified: modified === current?.modified ? undefined : modified,
  } as EntryChanges;
  return Object.fromEntries(Object.entries(changes).filter(([, value]) => value != null));
}

export function titleFrom(url: string | null | undefined): string {
  return url?.slice(0, ENTRY_LIMITS.title) ?? '';
}

function readTags(sent: BookmarkChanges, current?: Entry) {
  const tags = current?.tags ?? [];
  const words = sent.tag_names?.map(toWord).filter(Boolean) ?? linkdingTags.spellAll(tags);
  const isShared = sent.shared ?? (current ? undefined : false);
  return linkdingTags.replace(tags, words, {
    isPrivate: isShared === undefined ? undefined : !isShared,
    isUnread: sent.unread ?? undefined,
    isArchived: sent.is_archived ?? undefined,
  });
}

export function toWord(name: string): string {
  return linkdingTags.spell({ name: name.trim(), value: null });
}

function readTime(sent: BookmarkChanges, field: 'date_added' | 'date_modified') {
  const text = sent[field];
  if (!text) return undefined;
  return parseTime(text) ?? failure('This is not a valid date.').forField(field);
}
