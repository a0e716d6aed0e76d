import { orThrow, readRpcCall } from 'rubric-cms';
import { Entries } from 'rubric-cms/plugins/rubric';
import { createTestSite } from 'rubric-cms/testing';
import { writeRpcCall } from '../../core/pings/xml-rpc.ts';
import { clockForEachTest } from '../plugins/rubric/clock.ts';
import { multipart } from '../plugins/transfer/importing.ts';
import { addBlog } from '../plugins/weblog/blogging.ts';
import { expectLimit, figuresOf, limitOf, numbered } from './table.ts';

const passDays = clockForEachTest();
const MOST_POSTS = limitOf("XML-RPC's recent posts");

let site;
let token;
beforeAll(async () => {
  site = await createTestSite();
  const { user: owner, call } = await addBlog(site, 'ann');
  token = orThrow(await site.rubric.apiTokens.issue(owner, 'Test'));
  const links = numbered(MOST_POSTS + 1, 'https://example.org/');
  const entries = links.map((uri) => ({ owner, uri, title: 'Link' }));
  await call(Entries, (service) => service.createMany(entries));
});
afterAll(() => site.close());

describe('Pinboard', () => {
  const recent = (query) =>
    site.guest().get(`/v1/posts/recent?format=json&auth_token=ann:${token}&${query}`);

  test('a filter has only so many tags', async () => {
    const limit = limitOf('Tags in a Pinboard filter');
    const filter = (count) => recent(`tag=${numbered(count).join('+')}`);
    expect((await filter(limit)).json().posts).toEqual([]);
    expect((await filter(limit + 1)).text).toContain(`At most ${limit} tags`);
  });

  test('recent posts are counted', async () => {
    const limit = limitOf("Pinboard's recent posts");
    expect((await recent(`count=${limit + 1}`)).json().posts).toHaveLength(limit);
  });
});

describe('linkding', () => {
  const send = (path, { headers, ...request } = {}) =>
    site.guest().send(`/api/bookmarks/${path}`, {
      ...request,
      headers: { authorization: `Token ${token}`, ...headers },
    });

  test('a page has a greatest size', async () => {
    const limit = limitOf('Results on a linkding page');
    const { previous } = (await send(`?limit=${limit + 1}&offset=${3 * limit}`)).json();
    expect(previous).toContain(`limit=${limit}&offset=${2 * limit}`);
  });

  test('tag names are counted before repeats are dropped', async () => {
    const limit = limitOf('Tag names in a linkding request');
    const save = (count) =>
      send('?disable_scraping', {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ url: 'https://example.org/a', tag_names: Array(count).fill('a') }),
      });
    expect(Object.keys((await save(limit + 1)).json())).toEqual(['tag_names']);
    expect((await save(limit)).json().tag_names).toEqual(['a']);
  });

  test('a snapshot’s request has a size', async () => {
    const limit = limitOf('Request with a linkding snapshot');
    // With no `url` the request is read to its end, but nothing so large need be stored.
    const form = (length) => multipart({ file: new File([Buffer.alloc(length, 'x')], 'a.html') });
    const overhead = (await form(0)).body.length;
    const upload = async (size) => send('singlefile/', await form(size - overhead));
    expect(Object.keys((await upload(limit)).json())).toEqual(['url']);
    const refused = await upload(limit + 1);
    expect([refused.status, refused.text]).toEqual([
      413,
      expect.stringContaining(limit.toLocaleString('en')),
    ]);
  });
});

describe('XML-RPC', () => {
  const call = async (method, ...params) => {
    const body = writeRpcCall({ method, params });
    return (await site.guest().send('/xmlrpc', { method: 'POST', body })).text;
  };

  test('elements nest only so deep', () => {
    const nested = (depth) =>
      `<methodCall>${'<a>'.repeat(depth - 1)}${'</a>'.repeat(depth - 1)}</methodCall>`;
    const read = (depth) => readRpcCall(Buffer.from(nested(depth)));
    return expectLimit('Depth of an XML-RPC message', read, 'nested too deeply');
  });

  test('recent posts are counted', async () => {
    const answer = await call('mt.getRecentPostTitles', 'ann', 'ann', token, MOST_POSTS + 1);
    expect(answer.match(/<struct>/g)).toHaveLength(MOST_POSTS);
  });

  test('wrong tokens are counted, and do not lock the right one out', async () => {
    const [limit, seconds] = figuresOf('Failed XML-RPC logins from one address');
    const logIn = (secret) => call('blogger.getUserInfo', '', 'ann', secret);
    passDays(0);
    for (const guess of numbered(limit)) expect(await logIn(guess)).toContain('<int>403</int>');
    expect(await logIn('wrong')).toMatch(new RegExp(`<int>429<.*in ${seconds / 60} minutes`, 's'));
    expect(await logIn(token)).toContain('ann@example.org');
  });
});
