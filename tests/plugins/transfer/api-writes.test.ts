import { sitesForEachTest } from '../../support/sites.ts';
import { addBlog } from '../weblog/blogging.ts';

const newSite = sitesForEachTest();
const URI = 'https://example.org/a';

/** Each saves a public link with a tag, and gives a function that deletes it. */
const APIS = {
  async Pinboard(client, token, title, tag) {
    const query = new URLSearchParams({ auth_token: token, url: URI });
    await client.get(
      `/v1/posts/add?${query}&${new URLSearchParams({ description: title, tags: tag })}`,
    );
    return () => client.get(`/v1/posts/delete?${query}`);
  },
  async linkding(client, token, title, tag) {
    const headers = { authorization: `Token ${token}` };
    const body = JSON.stringify({ url: URI, title, tag_names: [tag], shared: true });
    const saved = await client.send('/api/bookmarks/', { method: 'POST', headers, body });
    return () => client.send(`/api/bookmarks/${saved.json().id}/`, { method: 'DELETE', headers });
  },
};

test.each(Object.keys(APIS))('each write through the %s API rebuilds the blog', async (api) => {
  const site = await newSite();
  const { user, files } = await addBlog(site, 'ann', { tags: ['news'] });
  const token = await site.rubric.apiTokens.issue(user, 'Test');
  const frontPage = async () => (await files())['index.html'];

  await APIS[api](site.guest(), token, 'First title', 'news');
  expect(await frontPage()).toContain('First title');
  const remove = await APIS[api](site.guest(), token, 'Second title', 'news');
  expect(await frontPage()).toContain('Second title');
  await remove();
  expect(await frontPage()).not.toContain('Second title');
});
