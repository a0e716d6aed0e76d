import { definePlugin, phrase, product } from 'rubric-cms';
import { tableRules } from 'rubric-cms/plugins/bouquet';
import { LinkdingApp } from './linkding-app.ts';
import { createSnapshots } from './snapshots.ts';
import { createTags } from './tags.ts';
import { addWebPages } from './web-pages.ts';

export default definePlugin({
  id: 'linkding-api',
  name: phrase('linkding API'),
  description: phrase('Lets linkding’s browser extension and phone apps work with this site.'),
  version: product.version,
  requires: ['rubric', 'transfer'],
  after: ['bouquet'],
  migrations: [createTags, createSnapshots],

  setup(plugin) {
    plugin.addApp(LinkdingApp);
    addWebPages(plugin);
    plugin.register(tableRules, 'linkding_snapshots', { ownerOnly: true });
    plugin.register(tableRules, 'linkding_tags', { ownerOnly: true });
  },
});
