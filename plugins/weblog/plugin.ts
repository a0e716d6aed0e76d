import { definePlugin, phrase, product, publicationKinds } from 'rubric-cms';
import { tableRules } from 'rubric-cms/plugins/bouquet';
import { exportFormats, importFormats } from 'rubric-cms/plugins/transfer';
import { addBlogSettings, publishingSettings, weblogSettings } from './blogs/settings.ts';
import { weblogCommands } from './commands.ts';
import { blogsMode } from './pages/blogs-page.ts';
import { addChrome } from './pages/chrome.ts';
import { editorModes } from './pages/editor-page.ts';
import { filesMode } from './pages/files-page.ts';
import { membersMode } from './pages/members-page.ts';
import { guardPostForm } from './pages/post-form-guard.ts';
import { postsModes } from './pages/posts-page.ts';
import { settingsModes } from './pages/settings-page.ts';
import { siteFilesMode } from './pages/site-files.ts';
import { htmlFilters } from './posts/markup.ts';
import { Schedule } from './posts/schedule.ts';
import { Announcer } from './publishing/announcer.ts';
import { blogPublications } from './publishing/edition.ts';
import { migrations } from './storage/migrations.ts';
import { movableTypeImport, wxrImport } from './transfer/import-formats.ts';
import { movableTypeExport } from './transfer/movable-type-export.ts';
import { watchEntries, watchSite, watchUsers } from './watching.ts';

export default definePlugin({
  id: 'weblog',
  name: phrase('Weblogs'),
  description: phrase('Publishes entries as static sites.'),
  version: product.version,
  cacheable: true,
  requires: ['rubric'],
  after: ['transfer', 'bouquet'],
  settings: weblogSettings,
  migrations,

  setup(plugin) {
    const { site } = plugin;
    plugin.addObjectType('blog');
    plugin.newHook('LoadPosts', {
      description: phrase(
        'When a batch of posts is loaded for a blog’s pages. Handlers add to them.',
      ),
      filter: true,
    });
    plugin.register(publicationKinds, 'blog', blogPublications(site));
    plugin.register(tableRules, 'post_revisions', { ownerOnly: true });
    addBlogSettings(plugin, phrase('Publishing'), publishingSettings);
    plugin.addJob('announce_post', { run: (post) => site.instanceOf(Announcer).announce(post) });
    plugin.addJob('release_scheduled', {
      run: (id) => site.instanceOf(Schedule).releaseDue({ id }),
    });
    watchEntries(plugin);
    watchUsers(plugin);
    watchSite(plugin);

    const modes = [blogsMode, ...postsModes, ...editorModes(site), filesMode(site)];
    for (const mode of [...modes, membersMode, ...settingsModes, siteFilesMode])
      plugin.addRunMode(mode);
    addChrome(plugin);
    guardPostForm(plugin);

    for (const [key, filter] of Object.entries(htmlFilters)) plugin.addTextFilter(key, filter);
    for (const command of weblogCommands) plugin.addCommand(command);
    plugin.register(importFormats, 'movable-type', movableTypeImport);
    plugin.register(importFormats, 'wxr', wxrImport);
    plugin.register(exportFormats, 'movable-type', movableTypeExport);
  },
});
