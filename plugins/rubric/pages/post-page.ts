import { type App, failed, notFound, type Result, type RunMode, translate } from 'rubric-cms';
import { Entries, type NewEntry } from '../entries/entries.ts';
import { isFollowable } from '../links/schemes.ts';
import { Statistics } from '../queries/statistics.ts';
import type { Entry } from '../storage/entry.ts';
import { formatTags } from '../tags/tag-string.ts';
import { isSystemTag, mergeTags } from '../tags/tags.ts';
import { userPath } from './entry-view.ts';
import { type PostFields, readFields, requestedUri, toFields } from './post-fields.ts';

declare module 'rubric-cms' {
  interface Templates {
    /** `entry` is absent for a new one. */
    post: { entry?: Entry; fields: PostFields };
    close_window: { entry: Entry };
  }
}

const TAGS_OFFERED = 15;
const PREFILLED = ['title', 'description', 'tags', 'body'] as const;

/** The user's entry that the request names by id, if it names one. */
async function namedEntry(app: App): Promise<Result<Entry | undefined>> {
  const param = ['id', 'entryid'].find((name) => app.param(name));
  if (!param) return undefined;
  return app.site.instanceOf(Entries).getOwn(app.numberParam(param), app.loggedInUser);
}

async function entryWithLink(app: App, uri: string | null | undefined): Promise<Entry | undefined> {
  const entries = app.site.instanceOf(Entries);
  return uri && entries.settings.one_entry_per_link
    ? entries.findByLink(app.loggedInUser, uri)
    : undefined;
}

/** The user's entry that `/edit` or `/delete` names, by id or by link. */
export async function requestedOwnEntry(app: App): Promise<Result<Entry>> {
  const uri = requestedUri(app);
  const byLink = () =>
    uri ? app.site.instanceOf(Entries).findByLink(app.loggedInUser, uri) : undefined;
  return (await namedEntry(app)) ?? (await byLink()) ?? notFound();
}

/** What a new entry starts with: another's entry to copy, or what a bookmarklet sent. */
async function startingFields(app: App): Promise<Result<PostFields>> {
  if (app.param('copy')) {
    const source = await app.site.instanceOf(Entries).get(app.numberParam('copy'), app.user);
    if (failed(source)) return source;
    return toFields({
      ...source,
      body: null,
      tags: source.tags.filter((tag) => !isSystemTag(tag.name)),
    });
  }
  const sent = Object.fromEntries(PREFILLED.map((name) => [name, app.param(name) ?? '']));
  return { ...toFields({ uri: requestedUri(app) }), ...sent };
}

async function showPostForm(app: App) {
  const named = await namedEntry(app);
  if (failed(named)) return named;
  if (named) return showForm(app, toFields(named), named);
  const fields = await startingFields(app);
  if (failed(fields)) return fields;
  // A refused form stays the form that it was, or sending it again would replace the old entry.
  const existing = app.failure ? undefined : await entryWithLink(app, fields.uri);
  return showForm(app, existing ? toFields(existing) : fields, existing, {
    isDuplicate: !!existing,
  });
}

async function showEditForm(app: App) {
  const entry = await requestedOwnEntry(app);
  return failed(entry) ? entry : showForm(app, toFields(entry), entry);
}

async function showForm(app: App, fields: PostFields, entry?: Entry, { isDuplicate = false } = {}) {
  const { site, loggedInUser: user } = app;
  const whenDone = app.param('when_done');
  if (whenDone === 'go_back') app.response.allowFormsToLeave();
  const usual = await site
    .instanceOf(Statistics)
    .topTags(user, { userId: user.id, limit: TAGS_OFFERED });
  return app.buildPage('post', {
    page_title: entry ? translate('Edit entry') : translate('New entry'),
    entry,
    fields,
    is_duplicate: isDuplicate,
    when_done: whenDone,
    then_goto: app.param('then_goto'),
    text_filters: textFilterChoices(app, fields.markup),
    usual_tags: formatTags(usual.map(({ name }) => ({ name, value: null }))),
  });
}

/** The entry's own filter is offered even if its plugin is off, so that editing does not lose it. */
function textFilterChoices({ site }: App, current: string) {
  const choices = site.textFilters.registry.entries().map(({ key, item: { label, docs } }) => ({
    key,
    label: translate(label),
    docs: docs?.startsWith('/') ? site.urls.to(docs) : docs,
  }));
  return choices.some(({ key }) => key === current)
    ? choices
    : [...choices, { key: current, label: current }];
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

async function save(app: App, named: Result<Entry | undefined>) {
  if (failed(named)) return named;
  const fields = readFields(app, named);
  if (failed(fields)) return fields;

  const entries = app.site.instanceOf(Entries);
  const existing = named ?? (await entryWithLink(app, fields.uri));
  const saved = existing
    ? await entries.update(existing, named ? fields : repost(existing, fields))
    : await entries.create(app.loggedInUser, fields);
  if (failed(saved)) return saved;
  const wasReposted = existing && !named;
  return leave(
    app,
    saved,
    wasReposted
      ? translate('You already had this link, so its entry was updated.')
      : translate('Saved.'),
  );
}

function leave(app: App, entry: Entry, notice: string) {
  const whenDone = app.param('when_done');
  if (whenDone === 'close') return app.buildPage('close_window', { page_title: notice, entry });
  if (whenDone === 'go_back' && entry.uri && isFollowable(entry.uri))
    return app.redirect(entry.uri);
  if (whenDone === 'entry') return app.redirectTo(`/entry/${entry.id}`, notice);
  return goOn(app, notice);
}

/** Redirects to `then_goto` if that is within the site, and otherwise to the user's entries. */
export function goOn(app: App, notice: string): string {
  const { urls } = app.site;
  app.session.addNotice(notice);
  return app.redirect(
    urls.withinSite(app.param('then_goto')) ?? urls.to(userPath(app.loggedInUser.name)),
  );
}

export const postModes: RunMode[] = [
  {
    name: 'post',
    paths: ['/post'],
    access: 'author',
    methods: { GET: showPostForm, POST: async (app) => save(app, await namedEntry(app)) },
  },
  {
    name: 'edit',
    paths: ['/edit{/:id}'],
    access: 'author',
    methods: { GET: showEditForm, POST: async (app) => save(app, await requestedOwnEntry(app)) },
  },
];
