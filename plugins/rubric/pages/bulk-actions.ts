import { isDeepStrictEqual } from 'node:util';
import {
  type App,
  failed,
  type ItemsetAction,
  type ItemsetType,
  phrase,
  type Result,
  translate,
} from 'rubric-cms';
import { Entries } from '../entries/entries.ts';
import { EntrySearch } from '../queries/entry-search.ts';
import type { Entry } from '../storage/entry.ts';
import { parseTypedTags } from '../tags/tag-string.ts';
import {
  findTag,
  mergeTags,
  SYSTEM_TAGS,
  type Tag,
  tagKey,
  withFlag,
  withoutTags,
} from '../tags/tags.ts';
import { trashWithUndo } from './delete-page.ts';

type EntryAction = ItemsetAction<'entry'>;

async function loadOwn({ site, loggedInUser: user }: App, ids: number[]): Promise<Entry[]> {
  const entries = await site.instanceOf(Entries).getMany(ids, user);
  return entries.filter((entry) => entry.userId === user.id);
}

export const entryItemset: ItemsetType<Entry> = {
  access: 'author',
  load: loadOwn,
  /** `query` is a listing's criteria, as a query string. */
  async loadAll(app, query) {
    const viewer = app.loggedInUser;
    const criteria = new Map(new URLSearchParams(query));
    if (!criteria.has('user')) criteria.set('user', viewer.name);
    const { ids } = await app.site
      .instanceOf(EntrySearch)
      .match({ criteria, viewer, order: 'created', offset: 0, limit: Number.MAX_SAFE_INTEGER });
    return loadOwn(app, ids);
  },
};

async function retag(
  app: App,
  entries: Entry[],
  change: (tags: Tag[]) => Tag[],
): Promise<Result<undefined>> {
  const count = await app.site.instanceOf(Entries).updateMany(entries, (entry) => {
    const tags = change(entry.tags);
    return isDeepStrictEqual(tags, entry.tags) ? undefined : { tags };
  });
  if (failed(count)) return count;
  app.session.addNotice(translate('[quant,_1,entry was,entries were] changed.', count));
  return undefined;
}

function withTypedTags(
  key: string,
  label: string,
  change: (tags: Tag[], typed: Tag[]) => Tag[],
): EntryAction {
  return {
    type: 'entry',
    key,
    label,
    inputLabel: phrase('Tags'),
    run(app, { items, input }) {
      const typed = parseTypedTags(input);
      return failed(typed) ? typed : retag(app, items, (tags) => change(tags, typed));
    },
  };
}

/** A typed value replaces the one that an entry has. */
function addTags(tags: Tag[], typed: Tag[]): Tag[] {
  const updated = tags.map((tag) => ({
    ...tag,
    value: findTag(typed, tag.name)?.value ?? tag.value,
  }));
  return mergeTags(updated, typed);
}

/** A tag that is typed with a value goes only where it has that value. */
function removeTags(tags: Tag[], typed: Tag[]): Tag[] {
  return tags.filter((tag) => {
    const unwanted = findTag(typed, tag.name);
    return (
      !unwanted || (unwanted.value !== null && tagKey(unwanted.value) !== tagKey(tag.value ?? ''))
    );
  });
}

function flagging(key: string, label: string, flag: string, isSet: boolean): EntryAction {
  return {
    type: 'entry',
    key,
    label,
    run: (app, { items }) => retag(app, items, (tags) => withFlag(tags, flag, isSet)),
  };
}

export const bulkActions: EntryAction[] = [
  withTypedTags('tag', phrase('Add tags'), addTags),
  withTypedTags('untag', phrase('Remove tags'), removeTags),
  flagging('private', phrase('Make private'), SYSTEM_TAGS.private, true),
  {
    type: 'entry',
    key: 'public',
    label: phrase('Make public'),
    run(app, { items }) {
      const { private_tag } = app.site.instanceOf(Entries).settings;
      return retag(app, items, (tags) => withoutTags(tags, SYSTEM_TAGS.private, private_tag));
    },
  },
  flagging('read', phrase('Mark as read'), SYSTEM_TAGS.unread, false),
  flagging('unread', phrase('Mark as unread'), SYSTEM_TAGS.unread, true),
  flagging('archive', phrase('Mark as archived'), SYSTEM_TAGS.archived, true),
  flagging('unarchive', phrase('Mark as not archived'), SYSTEM_TAGS.archived, false),
  {
    type: 'entry',
    key: 'delete',
    label: phrase('Delete'),
    run: (app, { items }) => trashWithUndo(app, items),
  },
];
