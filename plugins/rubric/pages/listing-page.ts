import {
  type App,
  currentLanguage,
  currentUriWith,
  itemsetActionsFor,
  notFound,
  pagerFor,
  type Result,
  translate,
} from 'rubric-cms';
import { Entries } from '../entries/entries.ts';
import { listingFormats } from '../formats/listing-format.ts';
import { listingPath } from '../queries/criteria.ts';
import { type Criteria, EntrySearch, type Term } from '../queries/entry-search.ts';
import { type EntryView, viewEntries } from './entry-view.ts';
import { feedLinks, requestedFormat, sendListing } from './format-choice.ts';
import { asPair, isWholeCollection, RELATED_SAMPLE, type Sidebar, sidebarFor } from './sidebar.ts';

declare module 'rubric-cms' {
  interface Templates {
    entries: { entries: EntryView[]; count: number; sidebar: Sidebar };
  }
}

/** `per_page` is remembered in the session, except for feed readers, which keep no cookies. */
function pageSize(app: App): number {
  const { default_page_size, max_page_size } = app.site.instanceOf(Entries).settings;
  const asked = app.numberParam('per_page');
  const isFeed =
    app.site.registry(listingFormats).get(requestedFormat(app))?.feedName !== undefined;
  if (asked && !isFeed) app.session.set('per_page', asked);
  const remembered = app.param('per_page') === undefined ? Number(app.session.get('per_page')) : 0;
  return Math.min(asked ?? (remembered || default_page_size), max_page_size);
}

/** The query in words. */
function titleOf(terms: Term[]): string {
  const descriptions = terms.flatMap(({ clause }) => clause?.description ?? []);
  if (terms.length === 0) return translate('Recent entries');
  if (descriptions.length === 0) return translate('Entries');
  return translate('Entries [_1]', currentLanguage.get().formatList(descriptions, 'unit'));
}

/** Shows one page of the entries that meet the criteria, in the requested format. */
export async function showListing(
  app: App,
  criteria: Criteria,
  { mustExist = false } = {},
): Promise<Result<string>> {
  const { site, user: viewer } = app;
  const isHtml = requestedFormat(app) === 'html';
  const page = app.numberParam('page') ?? 1;
  const perPage = pageSize(app);
  const { terms, count, ids } = await site.instanceOf(EntrySearch).match({
    criteria,
    viewer,
    order: app.param('order_by') === 'modified' ? 'modified' : 'created',
    offset: (page - 1) * perPage,
    // A web page reads on past its own entries, to find related tags.
    limit: isHtml && criteria.size > 0 ? Math.max(perPage, RELATED_SAMPLE) : perPage,
    firstOnlyByDefault: true,
  });
  if (mustExist && count === 0) return notFound();

  const entries = await site.instanceOf(Entries).getMany(ids.slice(0, perPage), viewer);
  const pages = Math.ceil(count / perPage);
  const invalid = terms
    .filter(({ clause }) => !clause)
    .map(({ name, value }) => `${name}/${value}`);
  const title = titleOf(terms);
  if (!isHtml) return sendListing(app, { title, entries, count, page, pages, perPage, invalid });

  const isLongForm = !['', '0', undefined].includes(app.param('long_form'));
  return app.buildPage('entries', {
    page_title: title,
    entries: await viewEntries(app, entries, { withBodies: isLongForm }),
    count,
    invalid,
    sidebar: await sidebarFor(app, terms, ids),
    pager: pagerFor(app, page, Math.max(pages, 1)),
    feeds: feedLinks(app),
    is_long_form: isLongForm,
    long_form_url:
      entries.some((entry) => entry.body) &&
      currentUriWith(app, { long_form: isLongForm ? undefined : 1 }),
    itemset: entries.some(({ userId }) => userId === viewer?.id) && itemsetActionsFor(app, 'entry'),
    is_empty_collection: count === 0 && isOwnOrWholeSite(app, terms),
    ...queryControls(app, terms),
  });
}

function isOwnOrWholeSite(app: App, terms: Term[]): boolean {
  return isWholeCollection(terms) && terms.every(({ clause }) => clause?.userId === app.user?.id);
}

/** The links that drop one constraint each, and what keeps the others when the user searches. */
function queryControls({ site }: App, terms: Term[]) {
  const valid = terms.filter((term) => term.clause);
  const without = (dropped: Term) =>
    site.urls.to(listingPath(valid.filter((term) => term !== dropped).map(asPair)));
  return {
    filters: valid.map((term) => ({
      label: term.clause?.description ?? term.name,
      url: without(term),
    })),
    search_text: valid.find(({ name }) => name === 'q')?.value,
    search_scope: valid
      .filter(({ name }) => name !== 'q')
      .map(({ name, value }) => ({ name, value })),
  };
}
