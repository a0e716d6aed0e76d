import { type App, definePlugin, failed, phrase, translate } from 'rubric-cms';
import { Entries, withFlag } from 'rubric-cms/plugins/rubric';

function requestedEntry(app: App) {
  return app.site.instanceOf(Entries).getOwn(app.numberParam('id'), app.loggedInUser);
}

async function ask(app: App) {
  const entry = await requestedEntry(app);
  if (failed(entry)) return entry;
  return app.buildPage('favourite', { page_title: translate('Make a favourite'), entry });
}

async function makeFavourite(app: App) {
  const entry = await requestedEntry(app);
  if (failed(entry)) return entry;
  const tags = withFlag(entry.tags, 'favourite', true);
  const saved = await app.site.instanceOf(Entries).update(entry, { tags });
  return failed(saved) ? saved : app.redirectTo(`/entry/${entry.id}`, translate('Saved.'));
}

export default definePlugin({
  id: 'favourites',
  requires: ['rubric'],

  setup(plugin) {
    plugin.addRunMode({
      name: 'favourite',
      paths: ['/favourite'],
      access: 'author',
      methods: { GET: ask, POST: makeFavourite },
    });
    plugin.addPluginAction({
      where: 'entry',
      label: phrase('Make a favourite'),
      link: '/favourite',
    });
  },
});
