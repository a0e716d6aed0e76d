import { definePlugin, HOUR, phrase, product } from 'rubric-cms';
import { addBlogSettings, commentStores } from 'rubric-cms/plugins/weblog';
import { addCommentsToThemes, commentMode } from './comment-form.ts';
import { Commenters } from './commenters.ts';
import { Comments } from './comments.ts';
import { standardJunkFilters } from './junk-filters.ts';
import { addModeration } from './moderation.ts';
import { blogCommentSettings, commentSettings } from './settings.ts';
import { migrations } from './storage.ts';

export { Commenters } from './commenters.ts';
export { Comments } from './comments.ts';
export type { Comment, Commenter, CommentStatus } from './storage.ts';

export default definePlugin({
  id: 'comments',
  name: phrase('Comments'),
  description: phrase('Takes comments on blogs, with moderation and junk filters.'),
  version: product.version,
  cacheable: true,
  requires: ['rubric', 'weblog'],
  settings: commentSettings,
  migrations,

  setup(plugin) {
    const { site } = plugin;
    const comments = site.instanceOf(Comments);
    addBlogSettings(plugin, phrase('Comments'), blogCommentSettings);
    addModeration(plugin);
    addCommentsToThemes(plugin);
    plugin.addRunMode(commentMode);
    plugin.addLogClass('comment', { label: phrase('Comments') });
    plugin.addCallback('on_save.comment', 5, (_callback, { object }) =>
      site.instanceOf(Commenters).remember(object),
    );
    for (const filter of standardJunkFilters(site)) plugin.registerJunkFilter(filter);
    plugin.addTask('expire_junk', {
      label: phrase('Remove old junk comments'),
      frequency: 12 * HOUR,
      run: () => comments.expireJunk(),
    });
    plugin.register(commentStores, 'comments', {
      add: (entry, blog, imported) => comments.addImported(entry, blog, imported),
      read: (entryIds) => comments.approved(entryIds),
    });
  },
});
