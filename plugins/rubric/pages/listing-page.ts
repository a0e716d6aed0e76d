import { type App, currentLanguage, notFound, type Result, translate } from 'rubric-cms';
import { Entries } from '../entries/entries.ts';
import { listingFormats } from '../formats/listing-format.ts';
import { type Criteria, EntrySearch, type Term } from '../queries/entry-search.ts';
import { requestedFormat, sendListing } from './format-choice.ts';
import { buildListingPage } from './listing-view.ts';
import { RELATED_SAMPLE } from './sidebar.ts';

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
  const matches = await site.instanceOf(EntrySearch).match({
    criteria,
    viewer,
    order: app.param('order_by') === 'modified' ? 'modified' : 'created',
    offset: (page - 1) * perPage,
    // A web page reads on past its own entries, to find related tags.
    limit: isHtml && criteria.size > 0 ? Math.max(perPage, RELATED_SAMPLE) : perPage,
    firstOnlyByDefault: true,
  });
  const { terms, count, ids } = matches;
  if (mustExist && count === 0) return notFound();

  const listing = {
    title: titleOf(terms),
    entries: await site.instanceOf(Entries).getMany(ids.slice(0, perPage), viewer),
    count,
    page,
    pages: Math.ceil(count / perPage),
    perPage,
    invalid: terms.filter(({ clause }) => !clause).map(({ name, value }) => `${name}/${value}`),
  };
  return isHtml ? buildListingPage(app, listing, matches) : sendListing(app, listing);
}
