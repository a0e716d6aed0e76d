import { promisify } from 'node:util';
import MetaWeblog from 'metaweblog-api';
import { orThrow } from 'rubric-cms';
import { createTestSite } from 'rubric-cms/testing';
import xmlrpc from 'xmlrpc';
import { parseXml } from '../../support/markup.ts';
import { addBlog, PNG } from '../weblog/blogging.ts';

let site;
let api;
let rpc;
beforeAll(async () => {
  site = await createTestSite();
  api = new MetaWeblog(`${site.url}/xmlrpc`);
  const client = xmlrpc.createClient(`${site.url}/xmlrpc`);
  rpc = (method, ...params) => promisify(client.methodCall.bind(client))(method, params);
});
afterAll(() => site.close());

async function editorOf(slug) {
  const weblog = await addBlog(site, slug);
  const token = orThrow(await site.rubric.apiTokens.issue(weblog.user, 'editor'));
  return { ...weblog, id: String(weblog.blog.id), login: [slug, token] };
}

test('an editor finds the endpoint from the blog’s front page', async () => {
  const { id, files, login } = await editorOf('found');
  const all = await files();
  expect(all['index.html']).toContain(
    `rel="EditURI" type="application/rsd+xml" title="RSD" href="${site.url}/sites/found/rsd.xml"`,
  );
  expect(parseXml(all['rsd.xml']).map(({ attributes }) => attributes)).toContainEqual(
    expect.objectContaining({ name: 'MetaWeblog', apiLink: `${site.url}/xmlrpc`, blogID: id }),
  );
  expect(await api.getUsersBlogs('', ...login)).toEqual([
    { blogid: id, blogName: 'found', url: `${site.url}/sites/found/` },
  ]);
});

test('a MetaWeblog client drafts, publishes, reads, edits, uploads and deletes', async () => {
  const { id, files, login } = await editorOf('ann');
  const dateCreated = new Date('2007-01-31T15:04:05Z');
  const draft = {
    title: 'Tides & 潮',
    description: '<p>High</p>',
    mt_text_more: '<p>Low</p>',
    categories: ['Sea'],
    mt_tags: 'moon',
    mt_basename: 'tides',
    dateCreated,
  };
  const postId = await api.newPost(id, ...login, draft, false);
  expect((await files())['2007/01/tides.html']).toBeUndefined();

  const post = await api.getPost(postId, ...login);
  expect(post).toMatchObject({
    ...draft,
    categories: ['Sea', 'moon'],
    mt_tags: 'Sea,moon',
    post_status: 'draft',
    dateCreated: expect.anything(),
  });
  expect(post.dateCreated.getTime()).toBe(dateCreated.getTime());
  await api.editPost(
    postId,
    ...login,
    { ...post, post_status: 'publish', categories: ['Sea', 'salt'] },
    true,
  );
  expect((await files())['2007/01/tides.html']).toMatch(/<p>High<\/p>\s*<p>Low<\/p>/);
  expect((await api.getCategories(id, ...login)).map(({ title }) => title)).toEqual([
    'salt',
    'Sea',
  ]);
  expect(await api.getRecentPosts(id, ...login, 5)).toMatchObject([
    { postid: postId, link: `${site.url}/sites/ann/2007/01/tides.html` },
  ]);

  const { url } = await api.newMediaObject(id, ...login, {
    name: 'a/sea.png',
    type: 'image/png',
    bits: PNG,
  });
  await api.deletePost('', postId, ...login, true);
  expect(JSON.stringify(await files())).not.toContain('Tides');
  expect((await site.guest().get(new URL(url).pathname)).body).toEqual(PNG);
});

test('the Blogger and Movable Type methods work on the same posts', async () => {
  const { id, login, post, entry } = await editorOf('ben');
  const postId = await rpc('blogger.newPost', '', id, ...login, '<title>Note</title>One', false);
  await rpc('blogger.editPost', '', postId, ...login, 'Two', false);
  await rpc('mt.setPostCategories', postId, ...login, [
    { categoryId: 'b' },
    { categoryId: 'a', isPrimary: true },
  ]);
  await rpc('mt.publishPost', postId, ...login);
  expect(await entry(Number(postId))).toMatchObject({
    title: 'Note',
    body: 'Two',
    status: 'published',
  });
  expect(await rpc('blogger.getRecentPosts', '', id, ...login, 1)).toMatchObject([
    { content: 'Two' },
  ]);
  expect(await rpc('mt.getRecentPostTitles', id, ...login, 1)).toMatchObject([{ title: 'Note' }]);
  expect(await rpc('mt.getPostCategories', postId, ...login)).toMatchObject([
    { categoryName: 'a', isPrimary: true },
    { categoryName: 'b' },
  ]);
  expect(await rpc('blogger.getUserInfo', '', ...login)).toMatchObject({ nickname: 'ben' });
  expect(await rpc('mt.supportedTextFilters')).toContainEqual({
    key: 'markdown',
    label: 'Markdown',
  });
  expect(await rpc('mt.supportedMethods')).toContain('mt.getNextScheduled');

  expect(await rpc('mt.getNextScheduled', ...login)).toBe('');
  for (const year of [2091, 2090])
    await post({ title: 'Later', created: Date.UTC(year, 0) / 1000 });
  expect(await rpc('mt.getNextScheduled', ...login)).toBe('2090-01-01T00:00:00Z');
  expect(await rpc('mt.publishScheduledFuturePosts', id, ...login)).toMatchObject({
    publishedCount: 0,
  });
});

test('only a user’s own token opens their own blogs and posts, and an edit keeps a post private', async () => {
  const [cy, di] = [await editorOf('cy'), await editorOf('di')];
  const { id } = (await cy.post({ title: 'Hush', tags: [{ name: '@private', value: null }] }))
    .entry;
  const codeOf = (calling) =>
    calling.then(
      () => 'no fault',
      (error) => error.faultCode,
    );
  expect(await codeOf(api.getUsersBlogs('', 'cy', 'correct horse battery'))).toBe(403);
  expect(await codeOf(api.getUsersBlogs('', 'cy', di.login[1]))).toBe(403);
  expect(await codeOf(api.getPost(id, ...di.login))).toBe(404);
  expect(await codeOf(api.newPost(cy.id, ...di.login, { title: 'In' }, true))).toBe(404);
  expect(await codeOf(api.newPost(cy.id, ...cy.login, 'text', true))).toBe(400);
  expect(await codeOf(rpc('mt.runPeriodicTasks', ...cy.login))).toBe(403);
  expect(await codeOf(rpc('no.such'))).toBe(404);
  await api.editPost(id, ...cy.login, { categories: ['x'] }, true);
  expect(JSON.stringify(await cy.files())).not.toContain('Hush');
});

test.each([
  [{ post_status: 'pending' }, 'draft'],
  [{ post_status: 'private' }, 'published'],
  [{ wp_password: 'secret' }, 'published'],
])('a post that its editor hides with %j is not on the blog', async (hiding, status) => {
  const { id, login, files, entry } = await editorOf(Object.values(hiding)[0]);
  const postId = await rpc('metaWeblog.newPost', id, ...login, { title: 'Hush', ...hiding }, true);
  expect((await entry(Number(postId))).status).toBe(status);
  expect(JSON.stringify(await files())).not.toContain('Hush');
});

test.each([
  [
    '<!DOCTYPE a [<!ENTITY m "mt.supportedMethods">]><methodCall><methodName>&m;</methodName></methodCall>',
    'DOCTYPE',
  ],
  ['<methodCall><methodName>&m;</methodName></methodCall>', 'undefined entity'],
  [`<methodCall>${'<value>'.repeat(100)}`, 'nested too deeply'],
  [
    '<methodCall><params><param><value><int>x</int></value></param></params></methodCall>',
    'not a valid int',
  ],
  ['', 'cannot be read'],
])('a malformed call is a fault that names the cause: %#', async (body, cause) => {
  const { status, text } = await site
    .guest()
    .send('/xmlrpc', { method: 'POST', headers: { 'content-type': 'text/xml' }, body });
  expect([status, text]).toEqual([200, expect.stringMatching(new RegExp(`<fault>.*${cause}`))]);
});
