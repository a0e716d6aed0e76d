import {
  definePlugin,
  HOUR,
  healthChecks,
  type Plugin,
  phrase,
  product,
  translate,
} from 'rubric-cms';
import { Entries } from './entries/entries.ts';
import { rubricSettings } from './entries/settings.ts';
import { Trash } from './entries/trash.ts';
import { api, json, txt } from './formats/data-formats.ts';
import { atom, rss } from './formats/feeds.ts';
import { listingFormats } from './formats/listing-format.ts';
import { bulkActions, entryItemset } from './pages/bulk-actions.ts';
import { calendarMode } from './pages/calendar-page.ts';
import { addChrome } from './pages/chrome.ts';
import { deleteMode } from './pages/delete-page.ts';
import { docMode } from './pages/doc-page.ts';
import { entryMode } from './pages/entry-page.ts';
import { linkAdviceModes } from './pages/link-advice.ts';
import { listingModes } from './pages/listing-modes.ts';
import { ownTagsModes } from './pages/own-tags-pages.ts';
import { postModes } from './pages/post-page.ts';
import { tagCloudMode } from './pages/tag-cloud-page.ts';
import { trashModes } from './pages/trash-page.ts';
import { addConstraint } from './queries/constraints.ts';
import { entriesQueries } from './queries/entry-search.ts';
import { standardConstraints } from './queries/standard-constraints.ts';
import { entryStates, standardStates } from './queries/states.ts';
import {
  addSearchOperator,
  searchConstraint,
  standardOperators,
} from './search/search-constraint.ts';
import { inconsistentTables } from './storage/consistency.ts';
import { readCount } from './storage/counts.ts';
import { migrations } from './storage/migrations.ts';
import { EntryEntity } from './storage/tables.ts';

const modes = [
  ...listingModes,
  entryMode,
  ...postModes,
  ...linkAdviceModes,
  deleteMode,
  ...trashModes,
  ...ownTagsModes,
  tagCloudMode,
  calendarMode,
  docMode,
];

/** Work on a whole collection can outlast the usual time limit of a callback. */
const UNHURRIED = { timeout: HOUR };

function addEntryType(plugin: Plugin): void {
  const { site } = plugin;
  const entries = site.instanceOf(Entries);
  plugin.addObjectType('entry', entryItemset);
  for (const action of bulkActions) plugin.addItemsetAction(action);
  plugin.addTask('expire_trash', {
    label: phrase('Remove old entries from the trash'),
    run: () => site.instanceOf(Trash).removeExpired(),
  });
  plugin.register(healthChecks, 'entries', {
    label: phrase('Entries'),
    run: async () =>
      (await inconsistentTables(site.db)).map((table) => ({
        level: 'error',
        message: translate(
          'The table [_1] does not agree with the entries. Restore a backup.',
          table,
        ),
      })),
  });
  plugin.addLogClass('entry', {
    label: phrase('Entries'),
    link: ({ metadata }) => (metadata ? `/entry/${metadata}` : undefined),
  });

  plugin.addCallback('init', 5, () => entries.applyPrivateTag(), UNHURRIED);
  plugin.addCallback(
    'on_remove.user',
    5,
    (_callback, { object: user }) => entries.removeAllOf(user),
    UNHURRIED,
  );
  plugin.addCallback('template_param.overview', 5, async (_callback, { params }) => {
    const value = await readCount(site.db, undefined, { facet: 'all' });
    params.figures.unshift({ label: translate('Public entries'), value });
  });
}

function addQueries(plugin: Plugin): void {
  for (const [name, constraint] of Object.entries({
    ...standardConstraints,
    q: searchConstraint,
  })) {
    addConstraint(plugin, name, constraint);
  }
  for (const [name, constraint] of Object.entries(standardOperators)) {
    addSearchOperator(plugin, name, constraint);
  }
  for (const [name, state] of Object.entries(standardStates)) {
    plugin.register(entryStates, name, state);
  }
  plugin.register(entriesQueries, 'standard', (query, standard) => standard(query));
}

export default definePlugin({
  id: 'rubric',
  name: phrase('Links and notes'),
  description: phrase('Entries, tags, queries and feeds.'),
  version: product.version,
  docs: '/doc/help',
  settings: rubricSettings,
  // These keys are the Perl Rubric's, which had no prefix.
  settingsPrefix: '',
  cacheable: true,
  entities: [EntryEntity],
  migrations,

  setup(plugin) {
    addEntryType(plugin);
    addQueries(plugin);
    addChrome(plugin);
    for (const mode of modes) plugin.addRunMode(mode);
    for (const [name, format] of Object.entries({ rss, atom, json, txt, api })) {
      plugin.register(listingFormats, name, format);
    }
  },
});
