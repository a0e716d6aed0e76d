// A listing as a web page.

import { type App, currentUriWith, itemsetActionsFor, pagerFor } from 'rubric-cms';
import type { Listing } from '../formats/listing-format.ts';
import { listingPath } from '../queries/criteria.ts';
import type { Matches, Term } from '../queries/entry-search.ts';
import { type EntryView, viewEntries } from './entry-view.ts';
import { feedLinks } from './format-choice.ts';
import { asPair, isWholeCollection, type Sidebar, sidebarFor } from './sidebar.ts';

declare module 'rubric-cms' {
  interface Templates {
    /** `search_words` is the text to highlight. */
    entries: { entries: EntryView[]; count: number; sidebar: Sidebar; search_words: string[] };
  }
}

export async function buildListingPage(
  app: App,
  { title, entries, count, page, pages, invalid }: Omit<Listing, 'pageUrl' | 'selfUrl'>,
  { terms, ids }: Matches,
): Promise<string> {
  const isLongForm = !['', '0', undefined].includes(app.param('long_form'));
  const words = terms.flatMap(({ clause }) => clause?.words ?? []);
  const hasOwnEntries = entries.some(({ userId }) => userId === app.user?.id);
  return app.buildPage('entries', {
    page_title: title,
    entries: await viewEntries(app, entries, { withBodies: isLongForm, words }),
    count,
    invalid,
    search_words: words,
    sidebar: await sidebarFor(app, terms, ids),
    pager: pagerFor(app, page, Math.max(pages, 1)),
    feeds: feedLinks(app),
    is_long_form: isLongForm,
    long_form_url:
      entries.some((entry) => entry.body) &&
      currentUriWith(app, { long_form: isLongForm ? undefined : 1 }),
    itemset: hasOwnEntries && itemsetActionsFor(app, 'entry', asQueryString(terms)),
    is_empty_collection: count === 0 && isOwnOrWholeSite(app, terms),
    ...queryControls(app, terms),
  });
}

/** A listing without criteria shows each link once, and "all results" must mean no more than that. */
function asQueryString(terms: Term[]): string {
  return String(new URLSearchParams(terms.length > 0 ? terms.map(asPair) : { first_only: '1' }));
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
    search_text: terms.find(({ name }) => name === 'q')?.value,
    search_scope: valid
      .filter(({ name }) => name !== 'q')
      .map(({ name, value }) => ({ name, value })),
  };
}
