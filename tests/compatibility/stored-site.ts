import { Comments } from 'rubric-cms/plugins/comments';
import { Blogs } from 'rubric-cms/plugins/weblog';

export const STORED_SITE_PASSWORD = 'a stored site’s password';

/** What a site holds, read through the public API, so that it does not depend on the schema. */
export async function contentsOf(site) {
  const users = await site.rubric.users.list();
  const entries = [];
  for (const { name } of users) {
    const { stdout } = await site.command(['export', '--user', name, '--format', 'json']);
    entries.push(...JSON.parse(stdout).entries);
  }
  const comments = await site.rubric.instanceOf(Comments).approved(entries.map(({ id }) => id));
  const contents = {
    users,
    entries,
    blogs: await site.rubric.instanceOf(Blogs).all(),
    comments: [...comments.values()].flat(),
    showsTrash: (await (await site.as('demo')).get('/trash')).text.includes('Thrown away'),
  };
  return JSON.parse(JSON.stringify(contents));
}
