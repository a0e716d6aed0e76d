import { type App, failure, type RunMode } from 'rubric-cms';
import { readCriteria, segmentsOf, withLeadingTags } from '../queries/criteria.ts';
import { showListing } from './listing-page.ts';

function list(app: App, segments: string[]) {
  return showListing(app, readCriteria(app.site, segments, app.request.query));
}

function restOfPath(app: App): string[] {
  return segmentsOf(app.request.rawPathParam('rest'));
}

function listOfUser(app: App) {
  const name = app.request.rawPathParam('name');
  return list(app, [...(name ? ['user', name] : []), ...withLeadingTags(restOfPath(app))]);
}

/** A link that only private entries have is not found, like one that no entry has. */
function listOfLink(app: App) {
  const md5 = app.param('md5');
  const uri = (app.param('uri') ?? app.param('url'))?.trim();
  if (md5) return showListing(app, new Map([['urimd5', md5]]), { mustExist: true });
  if (uri) return showListing(app, new Map([['uri', uri]]), { mustExist: true });
  return failure('Name the link with uri= or md5=.');
}

export const listingModes: RunMode[] = [
  {
    name: 'entries',
    paths: ['/', '/entries{/*rest}', '/recent'],
    access: 'visitor',
    cacheable: true,
    methods: { GET: (app) => list(app, restOfPath(app)) },
  },
  {
    name: 'user',
    paths: ['/~:name{/*rest}', '/user/:name{/*rest}'],
    access: 'visitor',
    cacheable: true,
    methods: { GET: listOfUser },
  },
  {
    name: 'tag',
    paths: ['/tag{/*rest}'],
    access: 'visitor',
    cacheable: true,
    methods: {
      GET: (app) => list(app, restOfPath(app).length > 0 ? ['tags', ...restOfPath(app)] : []),
    },
  },
  {
    name: 'link',
    paths: ['/link', '/link/:md5'],
    access: 'visitor',
    cacheable: true,
    methods: { GET: listOfLink },
  },
];
