import { definePlugin, failed, MINUTE, type Plugin, phrase, product, translate } from 'rubric-cms';
import { tableRules } from 'rubric-cms/plugins/bouquet';
import { entryStates, textSources } from 'rubric-cms/plugins/rubric';
import { linkcheckCommand } from './checks/command.ts';
import { LinkChecker } from './checks/link-checker.ts';
import { LinkHealth } from './checks/link-health.ts';
import { Copier } from './copies/copier.ts';
import { Copies } from './copies/copies.ts';
import { addEntryNotes } from './pages/entry-notes.ts';
import { readerMode } from './pages/reader-page.ts';
import { archiveSettings } from './storage/settings.ts';
import { migrations } from './storage/tables.ts';

/** Tasks run one after another, so the link check works in short spells. */
const CHECK_SPELL = { frequency: 5 * MINUTE, seconds: 30 };

function addCopies(plugin: Plugin): void {
  const { site } = plugin;
  const copier = site.instanceOf(Copier);
  plugin.addRunMode(readerMode);
  plugin.register(textSources, 'archive', (folded, { viewer }) =>
    site.instanceOf(Copies).containing(folded, viewer),
  );

  plugin.addJob('archive_copies', { run: () => copier.runJob() });
  plugin.addCallback('post_save.entry', 5, (_callback, { object, previous }) =>
    object.uri !== null && object.uri !== previous?.uri ? copier.runSoon() : undefined,
  );
  // For retries, and for the entries that were saved before copying was turned on.
  plugin.addTask('archive_copies', {
    label: phrase('Save missing copies of pages'),
    frequency: 10 * MINUTE,
    run: () => copier.runSoon(),
  });
  plugin.onUnload(() => copier.stop());
}

function addChecks(plugin: Plugin<typeof archiveSettings>): void {
  const { site } = plugin;
  const health = site.instanceOf(LinkHealth);
  plugin.addCommand(linkcheckCommand);
  plugin.addTask('archive_checks', {
    label: phrase('Check links'),
    frequency: CHECK_SPELL.frequency,
    async run() {
      if (!plugin.settings.check_links || !site.config.outbound_http) return 0;
      const run = await site
        .instanceOf(LinkChecker)
        .run({ onlyDue: true, seconds: CHECK_SPELL.seconds });
      // The only failure left is that the command is running, which does this task's work.
      return failed(run) ? 0 : run.checked;
    },
  });

  plugin.register(entryStates, 'broken', () => ({
    where: health.isBroken(),
    description: translate('with a broken link'),
  }));
  plugin.register(entryStates, 'moved', () => ({
    where: health.hasMoved(),
    description: translate('with a link that has moved'),
  }));
  plugin.addItemsetAction({
    type: 'entry',
    key: 'follow_moves',
    label: phrase('Update moved links'),
    async run(app, { items }) {
      const count = await health.followMoves(items);
      return failed(count)
        ? count
        : app.session.addNotice(translate('[quant,_1,entry was,entries were] changed.', count));
    },
  });
  plugin.addCallback('template_source.search_help', 5, (_callback, { template }) => {
    template.append('HELP', 'SEARCH', '<MT_INCLUDE name="archive_help">');
  });
}

export default definePlugin({
  id: 'archive',
  name: phrase('Archive'),
  description: phrase('Readable copies of saved pages, and a check for broken links.'),
  version: product.version,
  cacheable: true,
  requires: ['rubric'],
  after: ['bouquet'],
  settings: archiveSettings,
  migrations,

  setup(plugin) {
    addCopies(plugin);
    addChecks(plugin);
    addEntryNotes(plugin);
    for (const table of ['archive_copies', 'archive_texts', 'archive_attempts', 'archive_checks']) {
      plugin.register(tableRules, table, { ownerOnly: true });
    }
  },
});
