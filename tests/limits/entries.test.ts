import { EXCERPT_REACH, excerptOf } from 'rubric-cms/plugins/rubric';
import { createTestSite } from 'rubric-cms/testing';
import { alertOf, fieldOf } from '../support/markup.ts';
import { addEntry, listing, titlesAt } from '../support/sites.ts';
import { letters, limitOf, numbered } from './table.ts';

let site;
beforeAll(async () => {
  site = await createTestSite();
});
afterAll(() => site.close());

let users = 0;

test.each([
  ['Link', 'uri', (length) => 'https://example.org/'.padEnd(length, 'x')],
  ['Title', 'title', letters],
  ['Description', 'description', letters],
  ['Body of an entry', 'body', letters],
  ['Name or value of a tag', 'tags', letters],
  ['Name or value of a tag', 'tags', (length) => `a:${letters(length)}`],
  ['Tags of an entry', 'tags', (count) => numbered(count).join(' ')],
])('%s: the most is saved whole, and more comes back in the form', async (name, field, make) => {
  const limit = limitOf(name);
  const user = `user${++users}`;
  const client = await site.as(user);
  const post = (size) => client.post('/post', { title: 'T', [field]: make(size) });

  const refused = await post(limit + 1);
  expect([refused.status, alertOf(refused), fieldOf(refused, field) === make(limit + 1)]).toEqual([
    400,
    expect.stringContaining(limit.toLocaleString('en')),
    true,
  ]);
  await post(limit);
  const { entries } = await listing(client, `/~${user}`);
  expect(entries).toHaveLength(1);
  expect(fieldOf(await client.get(`/edit/${entries[0].id}`), field) === make(limit)).toBe(true);
});

test('only so many tags are changed at once', async () => {
  const limit = limitOf('Tags renamed or deleted at once');
  await addEntry(site, 'ann', { tags: 't0' });
  const ann = await site.as('ann');
  const merge = (count) => ann.post('/tags/edit', { tag: numbered(count), name: 'one' });
  const tags = async () => (await listing(ann, '/~ann')).entries[0].tags;
  expect([alertOf(await merge(limit + 1)), await tags()]).toEqual([
    `At most ${limit} tags can be changed at once.`,
    { t0: null },
  ]);
  await merge(limit);
  expect(await tags()).toEqual({ one: null });
});

const tagList = (count) => numbered(count).join(' ');

test.each([
  ['Tags in a query', 'tags', tagList],
  ['Tags in a query', 'exact_tags', tagList],
  ['Terms of a search', 'q', tagList],
  ...['q', 'text', 'like', 'desc_like', 'body_like'].map((constraint) => [
    'Text of a search or a constraint',
    constraint,
    letters,
  ]),
  ['Text of a search or a constraint', 'site', (length) => 'a.test/'.padEnd(length, 'x')],
])('%s: %s is named as not valid beyond it', async (name, constraint, make) => {
  const ask = (size) => listing(site.guest(), `/entries?${constraint}=${encodeURI(make(size))}`);
  const limit = limitOf(name);
  expect((await ask(limit)).invalid).toEqual([]);
  expect(await ask(limit + 1)).toMatchObject({
    count: 0,
    invalid: [`${constraint}/${make(limit + 1)}`],
  });
});

test('parentheses that are too deep are text', async () => {
  const limit = limitOf('Parentheses within parentheses');
  for (const title of ['needle', '(needle)']) await addEntry(site, 'ben', { title });
  const found = (depth) =>
    titlesAt(site.guest(), `/entries?q=${'('.repeat(depth)}needle${')'.repeat(depth)}`);
  expect([await found(limit), await found(limit + 1)]).toEqual([
    ['(needle)', 'needle'],
    ['(needle)'],
  ]);
});

test('a match far down is found, but has no excerpt', async () => {
  const limit = limitOf('Text in which a match gets an excerpt');
  const excerptAt = (place) => excerptOf(`${letters(place)}thimble`, ['thimble']);
  expect(EXCERPT_REACH).toBe(limit);
  expect(String(excerptAt(limit - 10))).toContain('thimble');
  expect(excerptAt(limit + 1000)).toBeUndefined();
  await addEntry(site, 'cy', { title: 'Far', body: `${letters(limit + 1000)}thimble` });
  expect(await titlesAt(site.guest(), '/entries?q=thimble')).toEqual(['Far']);
});
