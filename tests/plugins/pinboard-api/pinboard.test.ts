import { hash } from 'node:crypto';
import { createRequire } from 'node:module';
import { DebugMode, sql } from 'rubric-cms';
import { createTestSite, TEST_PASSWORD } from 'rubric-cms/testing';
import { alertOf, parseXml } from '../../support/markup.ts';
import { addEntry } from '../../support/sites.ts';
import { entriesOf, tagsOf } from '../transfer/importing.ts';

const require = createRequire(import.meta.url);
const A = 'https://example.org/a';
const B = 'https://example.org/b';
const TIME = '2024-03-05T06:07:08Z';
const DONE = { result_code: 'done', result: 'done' };

let site;
let users = 0;
beforeAll(async () => {
  site = await createTestSite({ config: { debug_mode: DebugMode.requests } });
  // The client has no option for this, and would otherwise call Pinboard itself.
  require('node-pinboard/dist/get').API_URL = `${site.url}/v1`;
});
afterAll(() => site.close());

/** A new user, with node-pinboard as `api`, and `xml` for the answers that it never asks for. */
async function account(fields) {
  const name = `user${++users}`;
  const token = await site.rubric.apiTokens.issue(await site.user(name, fields), 'Test');
  const api = new (require('node-pinboard').default)(`${name}:${token}`);
  const get = (path) =>
    site.guest().get(`/v1/${path}${path.includes('?') ? '&' : '?'}auth_token=${name}%3A${token}`);
  return { name, token, api, get, xml: async (path) => parseXml((await get(path)).text) };
}

const hrefs = (posts) => [...posts].map(({ href }) => href);
const basic = (name, secret, more) => ({
  headers: { authorization: `Basic ${btoa(`${name}:${secret}`)}`, ...more },
});

describe('posts', () => {
  test('a post comes back with every field as a string, in JSON and in XML', async () => {
    const { name, api, xml } = await account();
    const sent = { url: A, description: 'T <&> é', extended: '1\n2', tags: ['a,b', 'c'], dt: TIME };
    site.fired.length = 0;
    expect(await api.add({ ...sent, shared: false, toread: true })).toEqual(DONE);
    expect(site.fired).toEqual(expect.arrayContaining(['pre_save.entry', 'post_save.entry']));

    const common = {
      href: A,
      description: 'T <&> é',
      extended: '1\n2',
      time: TIME,
      shared: 'no',
      toread: 'yes',
    };
    const hashes = { hash: hash('md5', A), meta: expect.stringMatching(/^[0-9a-f]{32}$/) };
    expect(await api.get({ url: A, meta: 1 })).toEqual({
      date: TIME,
      user: name,
      posts: [{ ...common, ...hashes, tags: 'a b c' }],
    });
    for (const path of ['posts/get', 'posts/recent', 'posts/all']) {
      expect(await xml(path)).toMatchObject([
        { name: 'posts', attributes: { user: name } },
        { name: 'post', attributes: { ...common, ...hashes, tag: 'a b c' } },
      ]);
    }
    expect(await xml(`posts/delete?url=${A}`)).toMatchObject([
      { attributes: { code: 'done' }, text: 'done' },
    ]);
    expect((await api.get({ url: A })).posts).toEqual([]);
    expect((await (await site.as(name)).get('/trash')).text).toContain('example.org');
  });

  test('a write that fails has status 200 and a code', async () => {
    const { api, get } = await account();
    await api.add({ url: A, description: 'A' });
    const codeOf = async (path) => {
      const response = await get(`posts/${path}&format=json`);
      return `${response.status} ${response.json().result_code}`;
    };
    expect(await codeOf('add?description=A')).toBe('200 missing url');
    expect(await codeOf(`add?url=${B}`)).toBe('200 must provide title');
    expect(await codeOf(`add?url=${A}&description=B&replace=no`)).toBe('200 item already exists');
    expect(await codeOf('add?url=javascript:1&description=B')).toBe('200 something went wrong');
    expect(await codeOf(`delete?url=${B}`)).toBe('200 item not found');
    expect(await codeOf('all?start=-1')).toBe('400 something went wrong');
    expect(await codeOf('all?fromdt=soon')).toBe('400 something went wrong');
    expect(await codeOf('nothing?x')).toBe('404 something went wrong');
  });

  test('replacing a post loses the fields that are left out, but nothing that the API cannot show', async () => {
    const { name, api } = await account();
    const tags = '"board games" old @private @unread @archived';
    await addEntry(site, name, { uri: A, description: 'Said', body: 'Long', tags, created: 1000 });
    const [before] = await api.all({ tag: 'Board_Games' });
    expect(before.tags).toBe('board_games old');
    await api.add({ url: A, description: 'New', tags: 'board_games' });

    const [entry] = await entriesOf(site, name);
    expect(entry).toMatchObject({
      title: 'New',
      description: null,
      body: 'Long',
      created: before.time,
    });
    expect(tagsOf(entry)).toEqual(['board games', '@private', '@archived']);
    expect((await api.all({}))[0].meta).not.toBe(before.meta);
  });

  test('a long text, a feed’s address, a future date and a secret tag are taken as Pinboard takes them', async () => {
    const { api } = await account();
    const extended = 'x'.repeat(50_000);
    await api.add({
      url: 'feed://example.org/f',
      description: 'F',
      extended,
      dt: '2099-01-01T00:00:00Z',
      tags: '.hush',
    });
    const [post] = await api.all({});
    expect(post).toMatchObject({ href: 'http://example.org/f', extended, shared: 'no' });
    expect(Date.parse(post.time)).toBeLessThanOrEqual(Date.now());
  });

  test('posts are filtered by tag and date, paged, and counted by day', async () => {
    const { name, api, xml } = await account();
    const days = ['2024-03-04T23:59:59Z', '2024-03-05T00:00:00Z', TIME];
    for (const [index, dt] of days.entries()) {
      await api.add({ url: `${A}${index}`, description: 'T', dt, tags: index === 1 ? 'x' : 'x y' });
    }
    await addEntry(site, name, { title: 'A note' });
    await addEntry(site, 'stranger', { uri: B, tags: 'x' });
    const [first, second, third] = [0, 1, 2].map((index) => `${A}${index}`);

    expect(hrefs(await api.all({}))).toEqual([third, second, first]);
    expect(hrefs(await api.all({ start: 1, results: 1 }))).toEqual([second]);
    expect(hrefs(await api.all({ tag: 'X y' }))).toEqual([third, first]);
    expect(hrefs(await api.all({ fromdt: days[1], todt: days[1] }))).toEqual([second]);
    expect(hrefs((await api.get({})).posts)).toEqual([third, second]);
    expect(hrefs((await api.get({ dt: '2024-03-04' })).posts)).toEqual([first]);
    expect(hrefs((await api.recent({ count: 1 })).posts)).toEqual([third]);
    expect(await api.dates({})).toEqual({
      user: name,
      tag: '',
      dates: { '2024-03-05': 2, '2024-03-04': 1 },
    });
    expect((await xml('posts/dates?tag=y'))[1].attributes).toEqual({
      date: '2024-03-05',
      count: '1',
    });
  });

  test('the time of the last update advances with every change, by any means, and only then', async () => {
    const { name, api, xml } = await account();
    const changes = [
      () => api.add({ url: A, description: 'A', tags: 'x' }),
      () => api.renameTag({ old: 'x', new: 'y' }),
      async () => (await site.as(name)).post('/post', { uri: B, title: 'By the form' }),
      () => api.delete(A),
    ];
    let last = (await api.update({})).update_time;
    for (const change of changes) {
      await change();
      const { update_time } = await api.update({});
      expect(Date.parse(update_time)).toBeGreaterThan(Date.parse(last));
      last = update_time;
    }
    await addEntry(site, 'stranger', {});
    expect(await xml('posts/update')).toMatchObject([
      { name: 'update', attributes: { time: last } },
    ]);
  });

  test('suggestions come from what others show in public', async () => {
    const { api, xml } = await account();
    const uri = 'https://example.org/suggested';
    await addEntry(site, 'stranger', { uri, tags: 'tea cake' });
    await addEntry(site, 'hider', { uri, tags: 'hush @private' });
    await addEntry(site, 'lurker', { uri, tags: 'quiet @nolist' });
    await api.add({ url: A, description: 'A', tags: 'tea hush' });
    expect(await api.suggest(uri)).toEqual([
      { popular: ['tea', 'cake'] },
      { recommended: ['tea'] },
    ]);
    expect((await xml(`posts/suggest?url=${uri}`))[0].name).toBe('suggested');
  });
});

test('tags are counted, renamed in any case, merged and deleted, for their user alone', async () => {
  const { api, xml } = await account();
  const other = await account();
  await other.api.add({ url: A, description: 'A', tags: 'one' });
  await api.add({ url: A, description: 'A', tags: 'One two rating:5', shared: 'no' });
  await api.add({ url: B, description: 'B', tags: 'one' });
  expect(await api.getTags({})).toEqual({ One: 2, two: 1, 'rating:5': 1 });

  expect(await api.renameTag({ old: 'ONE', new: '' })).toEqual(DONE);
  expect(await api.renameTag({ old: 'ONE', new: 'two' })).toEqual(DONE);
  expect(await api.delTag('rating:5')).toEqual(DONE);
  expect((await api.delTag('@private')).result).toBe('something went wrong');
  expect(await xml('tags/get')).toMatchObject([
    { name: 'tags' },
    { attributes: { tag: 'two', count: '2' } },
  ]);
  expect((await api.get({ url: A })).posts[0].shared).toBe('no');
  expect(await other.api.getTags({})).toEqual({ one: 1 });
});

test('notes are the entries without a link', async () => {
  const { name, api, xml } = await account();
  await addEntry(site, name, { title: 'N', body: 'Text', created: Date.parse(TIME) / 1000 });
  await api.add({ url: A, description: 'A' });
  const { count, notes } = await api.listNotes();
  const note = {
    title: 'N',
    length: 4,
    hash: hash('sha1', 'Text').slice(0, 20),
    created_at: '2024-03-05 06:07:08',
  };
  expect({ count, notes }).toMatchObject({
    count: 1,
    notes: [{ ...note, id: expect.stringMatching(/^\w{20}$/) }],
  });
  expect(await api.getNote(notes[0].id)).toEqual({ ...notes[0], text: 'Text' });
  expect((await xml(`notes/${notes[0].id}`)).at(-1)).toMatchObject({ name: 'text', text: 'Text' });
  expect((await (await account()).get(`notes/${notes[0].id}`)).status).toBe(404);
});

describe('authentication', () => {
  const ADD = `/v1/posts/add?url=${A}&description=A&format=json`;

  test('takes a token in the query, as a bearer or as a password, and the password itself', async () => {
    const { name, token, api } = await account();
    const ways = [
      basic(name, token),
      basic(name, TEST_PASSWORD),
      { headers: { authorization: `Bearer ${token}` } },
    ];
    for (const options of ways) expect((await site.guest().get(ADD, options)).json()).toEqual(DONE);
    expect(await api.api_token({})).toEqual({ result: token });
    expect((await api.userSecret({})).result).toMatch(/^[0-9a-f]{20}$/);

    const issued = await site
      .guest()
      .get('/v1/user/api_token/?format=json', basic(name, TEST_PASSWORD));
    expect(
      (await site.guest().get(`${ADD}&auth_token=${name}:${issued.json().result}`)).json(),
    ).toEqual(DONE);
  });

  test('refuses a session, a wrong name or secret, and a password that a web page’s request carries', async () => {
    const { name, token } = await account();
    const refusals = [
      await (await site.as(name)).get(ADD),
      await (await site.as(name)).get(`/v1?__mode=posts_add&${ADD.split('?')[1]}`),
      await site.guest().get(`${ADD}&auth_token=other:${token}`),
      await site.guest().get(`${ADD}&auth_token=${name}:${encodeURIComponent(TEST_PASSWORD)}`),
      await site.guest().get(ADD, basic(name, 'wrong')),
      await site.guest().get(ADD, basic(name, TEST_PASSWORD, { 'sec-fetch-site': 'cross-site' })),
    ];
    for (const refusal of refusals) {
      expect([refusal.status, refusal.json().result_code]).toEqual([401, 'access denied']);
      expect(refusal.headers['set-cookie']).toBeUndefined();
    }
    expect(await entriesOf(site, name)).toEqual([]);
  });

  test('limits guesses at a password', async () => {
    const { name } = await account();
    for (let guess = 0; guess < 10; guess++)
      await site.guest().get(ADD, basic(name, `guess${guess}`));
    expect((await site.guest().get(ADD, basic(name, TEST_PASSWORD))).status).toBe(429);
  });

  test('lets a reader read and not write, and a disabled user do neither', async () => {
    const { name, get } = await account({ role: 'reader' });
    expect((await get('posts/all')).status).toBe(200);
    expect((await get(`posts/add?url=${A}&description=A`)).status).toBe(403);
    await site.rubric.users.update(await site.user(name), { disabled: true });
    expect((await get('posts/all')).status).toBe(401);
  });
});

describe('tokens', () => {
  const statusWith = async (token) =>
    (await site.guest().get(`/v1/tags/get?auth_token=ann:${token}`)).status;

  test('one is shown once, stored hashed, never logged, and revoked by its owner alone', async () => {
    const ann = await site.as('ann');
    const made = await ann.post('/preferences/tokens', { name: 'Phone' });
    const [, token] = /readonly value="(\w+)"/.exec(made.text);
    expect(await statusWith(token)).toBe(200);

    const { text } = await ann.get('/preferences/tokens');
    expect(text).toMatch(/Phone.*Last used.*\/v1\//s);
    const tables = ['api_tokens', 'sessions'].map((name) =>
      site.rubric.db.rows(sql`select * from ${sql.table(name)}`),
    );
    expect(site.serverLog.join()).toContain('auth_token');
    expect(
      JSON.stringify([text, await Promise.all(tables), site.serverLog, await site.activity()]),
    ).not.toContain(token);

    const [, revoke] = /name="revoke" value="(\d+)"/.exec(text);
    expect((await (await site.admin()).post('/preferences/tokens', { revoke })).status).toBe(404);
    expect(await statusWith(token)).toBe(200);
    await ann.post('/preferences/tokens', { revoke });
    expect(await statusWith(token)).toBe(401);
  });

  test('one needs a name', async () => {
    expect(
      alertOf(await (await site.as('ann')).post('/preferences/tokens', { name: ' ' })),
    ).toContain('needs a name');
  });

  test('the command prints one alone on a line', async () => {
    await site.user('ann');
    const { stdout } = await site.command(['token', 'add', 'ann']);
    expect(stdout).toMatch(/^\w{40}\n$/);
    expect(await statusWith(stdout.trim())).toBe(200);
  });
});
