import { type App, failed, type Result, type RunMode, translate } from 'rubric-cms';
import { Entries, type NewEntry } from '../entries/entries.ts';
import { isFollowable } from '../links/schemes.ts';
import type { Entry } from '../storage/entry.ts';
import { isSystemTag, mergeTags } from '../tags/tags.ts';
import { duplicateOf } from './link-advice.ts';
import { readFields } from './post-fields.ts';
import { showEditForm, showFilledForm, showPostForm } from './post-form.ts';
import { entryWithLink, goOn, namedEntry, requestedOwnEntry } from './requested-entry.ts';

declare module 'rubric-cms' {
  interface Templates {
    close_window: { entry: Entry };
  }
}

async function post(app: App): Promise<Result<string>> {
  if (app.param('fill')) return showFilledForm(app);
  const named = await namedEntry(app);
  return named ? edit(app, named) : add(app);
}

async function add(app: App): Promise<Result<string>> {
  const fields = readFields(app);
  if (failed(fields)) return fields;
  const entries = app.site.instanceOf(Entries);
  const existing = await entryWithLink(app, fields.uri);
  if (existing) {
    const saved = await entries.update(existing, repost(existing, fields));
    return leave(app, saved, translate('You already had this link, so its entry was updated.'));
  }

  const duplicate = await duplicateOf(app, fields.uri ?? '');
  const saved = await entries.create(app.loggedInUser, fields);
  return leave(app, saved, translate('Saved.'), ...(duplicate ? [duplicate.message] : []));
}

async function edit(app: App, entry: Result<Entry>): Promise<Result<string>> {
  if (failed(entry)) return entry;
  const fields = readFields(app, entry);
  if (failed(fields)) return fields;
  return leave(app, await app.site.instanceOf(Entries).update(entry, fields), translate('Saved.'));
}

/** The user did not see the old entry, so what they left blank, and its privacy, stay. */
function repost(existing: Entry, fields: NewEntry): NewEntry {
  const { tags = [] } = fields;
  const keptTags =
    tags.length === 0 ? existing.tags : existing.tags.filter((tag) => isSystemTag(tag.name));
  return {
    ...fields,
    description: fields.description || existing.description,
    body: fields.body || existing.body,
    tags: mergeTags(tags, keptTags),
  };
}

async function leave(
  app: App,
  entry: Result<Entry>,
  ...notices: string[]
): Promise<Result<string>> {
  if (failed(entry)) return entry;
  const whenDone = app.param('when_done');
  if (whenDone === 'close') return app.buildPage('close_window', { page_title: notices[0], entry });
  if (whenDone === 'go_back' && entry.uri && isFollowable(entry.uri))
    return app.redirect(entry.uri);
  if (whenDone === 'entry') return app.redirectTo(`/entry/${entry.id}`, notices.join(' '));
  return goOn(app, ...notices);
}

export const postModes: RunMode[] = [
  { name: 'post', paths: ['/post'], access: 'author', methods: { GET: showPostForm, POST: post } },
  {
    name: 'edit',
    paths: ['/edit{/:id}'],
    access: 'author',
    methods: { GET: showEditForm, POST: async (app) => edit(app, await requestedOwnEntry(app)) },
  },
];
