import type { App, Plugin, RunMode } from 'rubric-cms';
import { listingPath } from 'rubric-cms/plugins/rubric';
import { toSiteSearch } from './search-syntax.ts';
import { showSnapshot } from './snapshot-endpoints.ts';
import { Snapshots, snapshotPath } from './snapshots.ts';

declare module 'rubric-cms' {
  interface Templates {
    // These are parts of other templates, and so fire `template_source` only.
    linkding_help: { linkding_url: string };
    linkding_snapshot: { snapshot_url?: string };
  }
}

/** The browser extension's address-bar search opens this page. */
async function searchOwnEntries(app: App) {
  const search = await toSiteSearch(app, app.param('q') ?? '');
  const criteria = new Map([['user', app.loggedInUser.name]]);
  if (search) criteria.set('q', search);
  return app.redirectTo(listingPath(criteria));
}

/** linkding's bookmarklet opens this one. */
function openPostForm(app: App) {
  const [uri, title, description, tags] = ['url', 'title', 'description', 'tags'].map((name) =>
    app.param(name),
  );
  const whenDone = app.request.query.has('auto_close') ? 'close' : undefined;
  return app.redirect(
    app.site.urls.to('/post', { uri, title, description, tags, when_done: whenDone }),
  );
}

const modes: RunMode[] = [
  {
    name: 'linkding_search',
    paths: ['/bookmarks'],
    access: 'user',
    methods: { GET: searchOwnEntries },
  },
  {
    name: 'linkding_new',
    paths: ['/bookmarks/new'],
    access: 'author',
    methods: { GET: openPostForm },
  },
  {
    name: 'linkding_snapshot',
    paths: ['/bookmarks/:id/snapshot'],
    access: 'user',
    methods: { GET: showSnapshot },
  },
];

/** The pages that linkding's clients open, and what the plugin adds to the site's own. */
export function addWebPages(plugin: Plugin): void {
  const { site } = plugin;
  for (const mode of modes) plugin.addRunMode(mode);

  plugin.addCallback('template_source.tokens', 5, (_callback, { template }) => {
    template.append('TOKENS', 'SECTIONS', '<MT_INCLUDE name="linkding_help">');
  });
  plugin.addCallback('template_param.tokens', 5, (_callback, { params }) => {
    params.linkding_url = site.urls.absolute('');
  });

  plugin.addCallback('template_source.entry', 5, (_callback, { template }) => {
    template.prepend('ENTRY', 'SECTIONS', '<MT_INCLUDE name="linkding_snapshot">');
  });
  plugin.addCallback('template_param.entry', 5, async (_callback, { params }) => {
    const { id, userId } = params.entry;
    if (userId !== params.author_id) return;
    const found = await site.instanceOf(Snapshots).among([id]);
    if (found.has(id)) params.snapshot_url = site.urls.to(snapshotPath(id));
  });
}
