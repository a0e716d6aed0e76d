import { Validator } from '@seriousme/openapi-schema-validator';
import { applications } from 'rubric-cms';
import { createTestSite } from 'rubric-cms/testing';
import { answer, mocksForEachTest } from '../../core/outbound/mock-server.ts';
import { addEntry, sitesForEachTest } from '../../support/sites.ts';
import { entriesOf, multipart, tagsOf } from '../transfer/importing.ts';
import { account, exercised } from './client.ts';

const A = 'https://example.org/a';
const B = 'https://example.org/b';
const TIME = '2024-03-05T06:07:08Z';

let site;
let document;
beforeAll(async () => {
  site = await createTestSite();
  document = (await site.guest().get('/api/openapi.json')).json();
});
afterAll(() => site.close());

const newSite = sitesForEachTest();
const newMock = mocksForEachTest();
const newAccount = (fields) => account(site, document, fields);

describe('as the browser extension calls it', () => {
  test('it logs in, checks a link, saves it, edits it and deletes it', async () => {
    const { call } = await newAccount();
    expect((await call('GET', '/bookmarks/?limit=1')).body).toEqual({
      count: 0,
      next: null,
      previous: null,
      results: [],
    });
    expect((await call('GET', '/user/profile/')).body.enable_sharing).toBe(true);
    expect((await call('GET', `/bookmarks/check/?url=${A}`)).body).toMatchObject({
      bookmark: null,
      metadata: { url: A },
    });

    const sent = {
      url: A,
      title: 'A',
      description: 'D',
      notes: 'N',
      tag_names: ['two words'],
      unread: true,
      shared: false,
    };
    site.fired.length = 0;
    const { status, body } = await call(
      'POST',
      '/bookmarks/?disable_scraping&disable_html_snapshot',
      sent,
    );
    expect({ status, body }).toMatchObject({
      status: 201,
      body: { ...sent, tag_names: ['two-words'] },
    });
    expect(site.fired).toEqual(expect.arrayContaining(['pre_save.entry', 'post_save.entry']));
    expect((await call('GET', `/bookmarks/check?url=${A}`)).body.bookmark).toEqual(body);

    const edit = { ...sent, title: 'B', notes: '', tag_names: [], unread: false, shared: true };
    expect(
      await call('POST', '/bookmarks/?disable_scraping', { ...edit, date_added: TIME }),
    ).toMatchObject({
      status: 201,
      body: { ...edit, id: body.id, date_added: body.date_added },
    });
    expect((await call('DELETE', `/bookmarks/${body.id}/`)).status).toBe(204);
    expect((await call('GET', `/bookmarks/${body.id}/`)).status).toBe(404);
  });

  test('a blank title or description comes from the page, unless scraping is disabled', async () => {
    const html =
      '<meta charset="utf-8"><title>Größe</title><meta name="description" content="Said">';
    const mock = await newMock({ '/1': answer(html), '/2': answer(html) });
    const fetching = await newSite({ config: { http_allowed_hosts: ['127.0.0.1'] } });
    const { call, save } = await account(fetching, document);
    const post = async (sent) => (await call('POST', '/bookmarks/', sent)).body;

    expect(await save({ url: `${mock.url}/2` })).toMatchObject({ description: '' });
    expect(mock.requests).toEqual([]);
    const url = `${mock.url}/1`;
    const details = { title: 'Größe', description: 'Said' };
    expect((await call('GET', `/bookmarks/check/?url=${url}`)).body.metadata).toMatchObject(
      details,
    );
    expect(await post({ url, title: '' })).toMatchObject(details);
    expect(await post({ url, title: 'Mine' })).toMatchObject({ ...details, title: 'Mine' });
    expect(await post({ url: `${mock.url}/gone` })).toMatchObject({ title: `${mock.url}/gone` });
  });

  test('a deleted bookmark is in the trash, and no tag can put one there', async () => {
    const { name, call, save, titles } = await newAccount();
    const { id } = await save({ url: A, title: 'Binned', tag_names: ['gone'] });
    await save({ url: B, title: 'Kept' });
    expect(await save({ url: B, tag_names: ['@trashed'] })).toEqual({
      tag_names: [expect.stringContaining('reserved')],
    });
    await call('DELETE', `/bookmarks/${id}/`);
    expect(await titles('/bookmarks/')).toEqual(['Kept']);
    expect((await call('GET', '/tags/')).body.count).toBe(0);
    expect((await (await site.as(name)).get('/trash')).text).toContain('Binned');
  });

  test('a link alone is private, and is its own title', async () => {
    const { save } = await newAccount();
    expect(await save({ url: A, title: '' })).toMatchObject({
      title: A,
      shared: false,
      unread: false,
    });
  });

  test.each([
    ['https://example.org/x', 'HTTPS://Example.org/x/', true],
    ['https://example.org/x/?b=2&a=1', 'https://example.org/x?a=1&b=2', true],
    ['https://example.org/x', 'https://example.org/X', false],
    ['https://example.org/x#1', 'https://example.org/x#2', false],
  ])('%s and %s are one link: %s', async (first, second, isSame) => {
    const { save } = await newAccount();
    expect((await save({ url: first })).id === (await save({ url: second })).id).toBe(isSame);
  });

  test('its address-bar search and its bookmarklet lead to pages of the site', async () => {
    const client = await site.as('ann');
    expect((await client.get('/bookmarks?q=tea+!unread')).location).toBe(
      '/entries/user/ann?q=tea+is%3Aunread',
    );
    expect((await client.get(`/bookmarks/new?url=${A}&auto_close`)).location).toBe(
      `/post?uri=${encodeURIComponent(A)}&when_done=close`,
    );
  });

  test('a snapshot saves its link, and is shown in a sandbox to its owner alone', async () => {
    const { name, call } = await newAccount();
    const form = await multipart({
      url: A,
      file: new File(['<p>Größe<script>1</script>'], 'a.html'),
    });
    expect((await call('POST', '/bookmarks/singlefile/', null, form)).status).toBe(201);
    const [{ id, web_archive_snapshot_url }] = (await call('GET', '/bookmarks/')).body.results;
    const { pathname } = new URL(web_archive_snapshot_url);

    const owner = await site.as(name);
    const { text, headers } = await owner.get(pathname);
    expect(text).toBe('<p>Größe<script>1</script>');
    expect(headers['content-security-policy']).toMatch(/^sandbox; default-src 'none'/);
    expect((await owner.get(`/entry/${id}`)).text).toContain(pathname);

    await call('PATCH', `/bookmarks/${id}/`, { shared: true });
    const admin = await site.admin();
    expect((await admin.get(pathname)).status).toBe(404);
    expect((await admin.get(`/entry/${id}`)).text).not.toContain(pathname);
    expect(
      (await call('POST', '/bookmarks/singlefile/', null, await multipart({ url: A }))).body,
    ).toHaveProperty('file');
  });
});

describe('as phone apps call it', () => {
  test('an edit keeps what it leaves out, and what the API cannot show', async () => {
    const { name, call } = await newAccount();
    const tags = '"board games" rating:5 @nolist @markup:markdown';
    const { id } = await addEntry(site, name, {
      uri: A,
      description: 'D',
      body: 'N',
      tags,
      created: 1000,
    });
    const { body } = await call('GET', `/bookmarks/${id}/`);
    expect(body.tag_names).toEqual(['board-games', 'rating:5']);

    const put = await call('PUT', `/bookmarks/${id}/`, { ...body, id: 999, title: 'New' });
    expect(put.body).toEqual({
      ...body,
      title: 'New',
      date_modified: expect.not.stringMatching(/^1970/),
    });
    await call('PATCH', `/bookmarks/${id}/`, { unread: true, description: null });
    const [entry] = await entriesOf(site, name);
    expect(entry).toMatchObject({ title: 'New', description: 'D', body: 'N' });
    expect(tagsOf(entry)).toEqual([
      'board games',
      'rating:5',
      '@nolist',
      '@markup:markdown',
      '@unread',
    ]);
  });

  test('lists are archived apart, sorted, filtered, searched and paged', async () => {
    const { name, call, save, titles } = await newAccount();
    await save({
      url: `${A}1`,
      title: 'banana bread',
      date_added: '2020-01-01T00:00:00Z',
      unread: true,
    });
    await save({
      url: `${A}2`,
      title: 'Cherry bread',
      date_added: '2022-01-01T00:00:00.123456Z',
      shared: true,
    });
    const { id } = await save({
      url: `${A}3`,
      title: 'apple',
      date_added: '2021-01-01T01:00:00+01:00',
    });
    await addEntry(site, name, { title: 'A note on bread' });
    await addEntry(site, 'stranger', { uri: B, title: 'Other bread' });

    expect(await titles('/bookmarks/?q=&sort=')).toEqual(['Cherry bread', 'apple', 'banana bread']);
    expect(await titles('/bookmarks/?sort=title_asc')).toEqual([
      'apple',
      'banana bread',
      'Cherry bread',
    ]);
    expect(await titles('/bookmarks/?q=BREAD&sort=added_asc')).toEqual([
      'banana bread',
      'Cherry bread',
    ]);
    expect(await titles('/bookmarks/?q=bread+and+cherry')).toEqual(['Cherry bread']);
    expect(await titles('/bookmarks/?unread=yes')).toEqual(['banana bread']);
    expect(await titles('/bookmarks/?shared=no&added_since=2021-01-01T00:00:00Z')).toEqual([
      'apple',
    ]);
    expect((await call('GET', '/bookmarks/?q=bread&limit=1&offset=1')).body).toMatchObject({
      count: 2,
      next: null,
      previous: `${site.url}/api/bookmarks/?q=bread&limit=1`,
      results: [{ title: 'banana bread' }],
    });
    expect((await call('GET', '/bookmarks/?limit=2')).body.next).toBe(
      `${site.url}/api/bookmarks/?limit=2&offset=2`,
    );

    expect((await call('POST', `/bookmarks/${id}/archive/`)).status).toBe(204);
    expect([await titles('/bookmarks/archived/'), await titles('/bookmarks/?q=apple')]).toEqual([
      ['apple'],
      [],
    ]);
    await call('POST', `/bookmarks/${id}/unarchive/`);
    expect(await titles('/bookmarks/archived/')).toEqual([]);
  });

  test('a search takes linkding’s keywords, and its spelling of a tag', async () => {
    const { name, titles } = await newAccount();
    await addEntry(site, name, { uri: A, title: 'Go', tags: '"board games"' });
    await addEntry(site, name, { uri: B, title: 'Later', tags: '@unread' });
    const found = (q) => titles(`/bookmarks/?q=${encodeURIComponent(q)}`);
    expect(await found('#Board-Games')).toEqual(['Go']);
    for (const q of ['!unread', '!untagged', 'not #board-games'])
      expect(await found(q)).toEqual(['Later']);
  });

  test('a tag keeps its id, and one that an app made is listed before it is used', async () => {
    const { call, save } = await newAccount();
    const { id } = await save({ url: A, tag_names: ['tea', 'passing'], unread: true });
    const [, tea] = (await call('GET', '/tags/?limit=5000')).body.results;
    expect((await call('POST', '/tags/', { name: 'TEA' })).body).toEqual({ ...tea, name: 'tea' });
    const made = (await call('POST', '/tags/', { name: 'not yet' })).body;
    await call('PATCH', `/bookmarks/${id}/`, { tag_names: ['tea'] });
    expect((await call('GET', '/tags/')).body.results).toEqual([tea, { ...made, name: 'not-yet' }]);
    expect((await call('GET', `/tags/${tea.id}/`)).body).toEqual(tea);
    expect((await (await newAccount()).call('GET', `/tags/${tea.id}/`)).status).toBe(404);
  });
});

describe('refusals', () => {
  test.each([
    [{}, 'url'],
    [{ url: 'javascript:alert(1)' }, 'url'],
    [{ url: A, tag_names: 'x' }, 'tag_names'],
    [{ url: A, tag_names: ['x'.repeat(300)] }, 'tag_names'],
    [{ url: A, shared: 'false' }, 'shared'],
    [{ url: A, date_added: 'soon' }, 'date_added'],
    [[], 'detail'],
    [undefined, 'detail'],
  ])('%j gets status 400 and a message under %s', async (sent, field) => {
    const { call } = await newAccount();
    const { status, body } = await call('POST', '/bookmarks/?disable_scraping', sent);
    expect([status, Object.keys(body)]).toEqual([400, [field]]);
  });

  test('a bookmark cannot take the link of another', async () => {
    const { call, save } = await newAccount();
    await save({ url: A });
    const { id } = await save({ url: B });
    expect(await call('PUT', `/bookmarks/${id}/`, { url: A })).toMatchObject({
      status: 400,
      body: { url: [expect.any(String)] },
    });
  });

  test('only a token logs in, and only its user’s bookmarks can be reached', async () => {
    const [owner, other] = [await newAccount(), await newAccount({ role: 'admin' })];
    const { id } = await owner.save({ url: A, shared: true });
    for (const method of ['GET', 'PATCH', 'DELETE']) {
      expect(
        (await other.call(method, `/bookmarks/${id}/`, method === 'PATCH' ? {} : undefined)).status,
      ).toBe(404);
    }
    const statusWith = async (authorization) =>
      (await site.guest().get('/api/tags/', { headers: { authorization } })).status;
    expect([await statusWith(`Bearer ${owner.token}`), await statusWith('Token wrong')]).toEqual([
      200, 401,
    ]);
    expect((await (await site.as(owner.name)).get('/api/bookmarks/')).status).toBe(401);
    expect(
      (await (await newAccount({ role: 'reader' })).call('POST', '/tags/', { name: 'x' })).status,
    ).toBe(403);
    expect((await site.guest().get('/api/bundles/')).json()).toEqual({
      detail: 'There is no such page.',
    });
  });

  test('the shared list has only what is public and listed, and nothing for a private site’s guests', async () => {
    const { name, titles } = await newAccount();
    for (const tags of ['open', '@private', '@nolist'])
      await addEntry(site, name, { uri: `${A}/${tags}`, title: tags, tags });
    await addEntry(site, name, { uri: B, title: 'Draft', status: 'draft' });
    expect(await titles(`/bookmarks/shared/?user=${name}`)).toEqual(['open']);
    expect(
      (await site.guest().get(`/api/bookmarks/shared/?user=${name}&q=example`)).json(),
    ).toMatchObject({ count: 1 });

    const closed = await newSite({ config: { private_system: true } });
    expect((await closed.guest().get('/api/bookmarks/shared/')).status).toBe(401);
  });
});

describe('the OpenAPI document', () => {
  const documented = () =>
    Object.entries(document.paths).flatMap(([path, { parameters: _, ...operations }]) =>
      Object.keys(operations).map((method) => `${method.toUpperCase()} ${path}`),
    );

  test('is valid, and the API’s own address leads to it', async () => {
    expect(await new Validator().validate({ ...document })).toEqual({ valid: true });
    expect((await site.guest().get('/api/')).json().openapi).toBe(`${site.url}/api/openapi.json`);
  });

  test('has exactly the routes that are served', () => {
    const modes = site.rubric.registry(applications).get('linkding').modes.items();
    const served = modes
      .filter(({ access }) => access !== 'anyone')
      .flatMap(({ paths, methods }) =>
        Object.keys(methods).map((method) => `${method} ${paths[0].replace(':id', '{id}')}/`),
      );
    expect(documented().sort()).toEqual(served.sort());
  });

  test('has no operation whose answer the tests above did not check against it', () => {
    expect([...exercised].sort()).toEqual(documented().sort());
  });
});
