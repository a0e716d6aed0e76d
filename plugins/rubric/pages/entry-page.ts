import { type App, failed, type RunMode } from 'rubric-cms';
import { Entries } from '../entries/entries.ts';
import { EntrySearch } from '../queries/entry-search.ts';
import type { Entry } from '../storage/entry.ts';
import { isListed } from '../storage/visibility.ts';
import { type EntryView, viewEntries } from './entry-view.ts';
import { requestedFormat, sendListing } from './format-choice.ts';

declare module 'rubric-cms' {
  interface Templates {
    /** `others` are the other entries for the same link. */
    entry: { entry: EntryView; others: Entry[] };
  }
}

const OTHERS_SHOWN = 20;

async function othersWithLink(app: App, entry: Entry): Promise<Entry[]> {
  if (entry.uriHash === null) return [];
  const { entries } = await app.site.instanceOf(EntrySearch).find({
    criteria: new Map([['urimd5', entry.uriHash]]),
    viewer: app.user,
    order: 'created',
    offset: 0,
    limit: OTHERS_SHOWN,
  });
  return entries.filter((other) => other.id !== entry.id);
}

async function showEntry(app: App) {
  const entry = await app.site.instanceOf(Entries).get(app.numberParam('id'), app.user);
  if (failed(entry)) return entry;
  if (requestedFormat(app) !== 'html') {
    const single = { count: 1, page: 1, pages: 1, perPage: 1, invalid: [] };
    return sendListing(app, { title: entry.title, entries: [entry], ...single });
  }

  if (!isListed(entry)) app.response.setHeader('X-Robots-Tag', 'noindex');
  const [view] = await viewEntries(app, [entry], { withBodies: true });
  return app.buildPage('entry', {
    page_title: entry.title,
    entry: view as EntryView,
    others: await othersWithLink(app, entry),
  });
}

export const entryMode: RunMode = {
  name: 'entry',
  paths: ['/entry/:id'],
  access: 'visitor',
  cacheable: true,
  methods: { GET: showEntry },
};
