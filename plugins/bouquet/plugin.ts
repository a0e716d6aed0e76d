import { definePlugin, type Plugin, phrase, product } from 'rubric-cms';
import { DatabaseReader } from './databases/reader.ts';
import { bouquetCommand } from './generator/command.ts';
import { addSiteScreens } from './pages/screens.ts';
import { bouquetSettings } from './searching/settings.ts';
import { kernelRules, migrations, rememberRuledTables, tableRules } from './secrecy/table-rules.ts';

const STYLESHEET = '<link rel="stylesheet" href="{{site_link "/style/bouquet.css"}}">\n';

function addStylesheet(plugin: Plugin): void {
  for (const page of ['bouquet_tables', 'bouquet_search'] as const) {
    plugin.addCallback(`template_source.${page}`, 3, (_callback, { template }) => {
      template.append('HEAD', 'STYLE', STYLESHEET);
    });
  }
}

export default definePlugin({
  id: 'bouquet',
  name: phrase('Database search'),
  description: phrase('Search screens for this site’s database, and a generator for other ones.'),
  version: product.version,
  after: ['rubric'],
  settings: bouquetSettings,
  migrations,

  setup(plugin) {
    const { site } = plugin;
    for (const [name, rule] of Object.entries(kernelRules)) plugin.register(tableRules, name, rule);
    plugin.addCallback('init', 5, () => rememberRuledTables(site));

    addSiteScreens(plugin);
    addStylesheet(plugin);
    plugin.addLogClass('bouquet', {
      label: phrase('Database search'),
      link: ({ metadata }) => metadata ?? undefined,
    });
    plugin.addCommand(bouquetCommand);
    plugin.onUnload(() => site.instanceOf(DatabaseReader).close());
  },
});
