// The plugin with which `rubric demo` fills its throwaway site.

import { DAY, definePlugin, now, orThrow, type Rubric, randomToken, type User } from 'rubric-cms';
import { Entries, parseTagString } from 'rubric-cms/plugins/rubric';
import { Blogs } from 'rubric-cms/plugins/weblog';
import { BLOG_TAG, samples } from './samples.ts';

async function userNamed(site: Rubric, name: string): Promise<User> {
  const add = () =>
    site.users.add({ name, email: `${name}@example.org` }, { password: randomToken() });
  return (await site.users.byName(name)) ?? orThrow(await add());
}

async function fill(site: Rubric, firstUser: User): Promise<void> {
  for (const { user, daysAgo, tags, ...fields } of samples) {
    const owner = user ? await userNamed(site, user) : firstUser;
    const allTags = orThrow(parseTagString(fields.body ? `${tags} @markup:markdown` : tags));
    orThrow(
      await site
        .instanceOf(Entries)
        .create(owner, { ...fields, tags: allTags, created: now() - daysAgo * DAY }),
    );
  }
  orThrow(await site.storedSettings.save({ comments_open: true }));
  orThrow(
    await site
      .instanceOf(Blogs)
      .create(firstUser, { slug: 'notebook', name: 'Notebook', tags: [BLOG_TAG] }),
  );
}

export default definePlugin({
  id: 'demo',
  requires: ['rubric', 'weblog', 'comments'],
  setup(plugin) {
    plugin.addCallback('NewUserProvisioning', 5, async (_callback, { user }) => {
      if ((await plugin.site.users.count()) === 1) await fill(plugin.site, user);
    });
  },
});
