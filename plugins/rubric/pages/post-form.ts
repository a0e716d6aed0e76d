import { type App, failed, type Result, translate } from 'rubric-cms';
import { Entries } from '../entries/entries.ts';
import type { Entry } from '../storage/entry.ts';
import { isSystemTag } from '../tags/tags.ts';
import { adviceOn, type LinkAdvice, pageDetailsFor } from './link-advice.ts';
import { type PostFields, requestedUri, toFields } from './post-fields.ts';
import { entryWithLink, namedEntry, requestedOwnEntry } from './requested-entry.ts';

declare module 'rubric-cms' {
  interface Templates {
    /** `entry` is absent for a new one. */
    post: { entry?: Entry; fields: PostFields; advice: LinkAdvice };
  }
}

const PREFILLED = ['title', 'description', 'tags', 'body'] as const;

export async function showPostForm(app: App): Promise<Result<string>> {
  const named = await namedEntry(app);
  if (failed(named)) return named;
  if (named) return showForm(app, toFields(named), named);
  const fields = app.param('copy') ? await copiedFields(app) : sentFields(app);
  if (failed(fields)) return fields;
  // A refused form stays the form that it was, or sending it again would replace the old entry.
  const existing = app.failure ? undefined : await entryWithLink(app, fields.uri);
  return existing
    ? showForm(app, toFields(existing), existing, { is_duplicate: true })
    : showForm(app, fields);
}

export async function showEditForm(app: App): Promise<Result<string>> {
  const entry = await requestedOwnEntry(app);
  return failed(entry) ? entry : showForm(app, toFields(entry), entry);
}

/** Without JavaScript, a button sends the form to have its empty fields filled in from the page. */
export async function showFilledForm(app: App): Promise<Result<string>> {
  const sent = sentFields(app);
  const details = await pageDetailsFor(app, sent.uri);
  if (failed(details)) return details.withStatus(400);
  return showForm(app, {
    ...sent,
    title: sent.title || details.title,
    description: sent.description || details.description,
    markup: app.param('markup') ?? sent.markup,
    private: Boolean(app.param('private')),
  });
}

/** What a bookmarklet or the form itself sent. */
function sentFields(app: App): PostFields {
  const sent = Object.fromEntries(PREFILLED.map((name) => [name, app.param(name) ?? '']));
  return { ...toFields({ uri: requestedUri(app) }), ...sent };
}

async function copiedFields(app: App): Promise<Result<PostFields>> {
  const source = await app.site.instanceOf(Entries).get(app.numberParam('copy'), app.user);
  if (failed(source)) return source;
  const tags = source.tags.filter((tag) => !isSystemTag(tag.name));
  return toFields({ ...source, body: null, tags });
}

async function showForm(
  app: App,
  fields: PostFields,
  entry?: Entry,
  moreParams = {},
): Promise<string> {
  const whenDone = app.param('when_done');
  if (whenDone === 'go_back') app.response.allowFormsToLeave();
  return app.buildPage('post', {
    page_title: entry ? translate('Edit entry') : translate('New entry'),
    entry,
    fields,
    advice: await adviceOn(app, fields.uri, entry?.id),
    can_fill: !entry && app.site.config.outbound_http,
    when_done: whenDone,
    then_goto: app.param('then_goto'),
    text_filters: textFilterChoices(app, fields.markup),
    ...moreParams,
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
