import { sql } from 'rubric-cms';
import { addConstraint, entriesQueries } from 'rubric-cms/plugins/rubric';
import { linksOf, parseXml, textOf, textsIn } from '../../support/markup.ts';
import {
  addEntry,
  createPerlRubricSite,
  listing,
  sitesForEachTest,
  titlesAt,
  withPlugin,
} from '../../support/sites.ts';

const createSite = sitesForEachTest();
const headingOf = ({ text }) => textOf(/<h1.*?<\/h1>/s.exec(text)[0]);

describe('on the Perl Rubric’s data', () => {
  let site;
  let guest;
  beforeAll(async () => {
    site = await createPerlRubricSite();
  });
  beforeEach(() => {
    guest = site.guest();
  });
  afterAll(() => site.close());

  test.each([
    ['/recent', '/entries'],
    ['/entries/', '/entries'],
    ['/?__mode=entries&tags=perl', '/entries/tags/perl'],
    ['/user/alice', '/entries/user/alice'],
    ['/%7Ealice/', '/entries/user/alice'],
    ['/user/alice/perl+web', '/entries/user/alice/tags/perl+web'],
    ['/tag/perl+web', '/entries/tags/perl+web'],
    ['/entries/user/bob/user/alice', '/entries/user/alice'],
  ])('%s is %s', async (path, same) => {
    const expected = await listing(guest, same);
    expect(expected.count).toBeGreaterThan(0);
    expect(await listing(guest, path)).toEqual(expected);
  });

  test('JSON has the documented shape', async () => {
    expect(await listing(guest, '/entries/tags/rating:5+perl')).toMatchObject({
      count: 1,
      page: 1,
      pages: 1,
      per_page: 25,
      entries: [
        {
          id: 3,
          user: 'alice',
          uri: 'http://example.com/web/forms',
          title: 'Handling web forms',
          description: 'Validation without tears',
          body: null,
          tags: { perl: null, rating: '5', web: null },
          created: '2004-02-01T00:00:00Z',
          modified: '2005-03-15T14:30:00Z',
        },
      ],
    });
  });

  test('txt has a labelled line for each part', async () => {
    expect((await guest.get('/entry/31?format=txt')).text).toBe(
      [
        'Sourdough starter',
        '  link: http://example.org/bread/sourdough',
        '  desc: Flour, water, patience',
        '  body: Feed it at 100 grams a day.',
        '  time: 2005-03-15T14:31:00',
        '  user: bob',
        `  tags: ${Object.keys((await listing(guest, '/entry/31')).entries[0].tags).join(' ')}\n`,
      ].join('\n'),
    );
  });

  test('feeds identify an item by its entry, and link to the bookmark or the note', async () => {
    const path = '/entries/created_on/2004-02';
    const rss = (await guest.get(`${path}?format=rss`)).text;
    const items = parseXml(rss).filter(({ name }) => name === 'item');
    expect(items.map(({ attributes }) => attributes['rdf:about'])).toEqual(
      [5, 4, 3].map((id) => `${site.url}/entry/${id}`),
    );
    expect(textsIn(rss, 'link').slice(1, 3)).toEqual([
      'http://example.com/perl/intro',
      `${site.url}/entry/4`,
    ]);
    const atom = (await guest.get(`${path}?format=atom`)).text;
    expect(textsIn(atom, 'id')).toEqual([
      site.url + path,
      ...[5, 4, 3].map((id) => `${site.url}/entry/${id}`),
    ]);
    expect(textsIn(atom, 'updated')[0]).toBe('2005-03-15T14:30:00Z');
  });

  test('a page announces the feeds of its own query', async () => {
    const page = await guest.get('/~alice?q=web&page=2');
    expect(linksOf(page, /<link rel="alternate"[^>]*>/g)).toEqual([
      '/~alice?q=web&format=rss',
      '/~alice?q=web&format=atom',
    ]);
  });

  test('the query is described in words', async () => {
    expect(headingOf(await guest.get('/'))).toBe('Recent entries');
    expect(headingOf(await guest.get('/~alice/perl+web'))).toBe(
      'Entries by alice, tagged perl and web',
    );
    expect(textOf((await guest.get('/entries/colour/blue')).text)).toContain(
      'not valid: colour/blue',
    );
  });

  test('related tags narrow the query', async () => {
    const sidebar = /<ul class="tag-list">.*?<\/ul>/s.exec(
      (await guest.get('/~bob/bread')).text,
    )[0];
    expect(linksOf({ text: sidebar })).toEqual(
      ['cooking', 'rating'].map((tag) => `/entries/user/bob/tags/bread+${tag}`),
    );
  });

  test('per_page is capped, and remembered in the session', async () => {
    expect((await listing(guest, '/?per_page=5000')).per_page).toBe(100);
    await guest.get('/?per_page=7');
    expect(await listing(guest, '/')).toMatchObject({ per_page: 7, pages: 7 });
    expect((await listing(site.guest(), '/')).per_page).toBe(25);
  });

  test('long_form shows bodies', async () => {
    expect((await guest.get('/~carol')).text).not.toContain('two kinds of bean');
    expect((await guest.get('/~carol?long_form=1')).text).toContain('two kinds of bean');
  });

  test('an unlisted entry is at its own address and in the calendar only', async () => {
    expect((await guest.get('/entry/45')).headers['x-robots-tag']).toBe('noindex');
    expect((await guest.get('/calendar/2005/12')).text).toContain('Unlisted perl scratchpad');
    expect(await titlesAt(await site.as('alice'), '/entries?q=scratchpad')).toEqual([]);
  });

  test('a search finds words anywhere, in any order, case and accent', async () => {
    expect(await titlesAt(guest, '/entries?q=ZURICH+travel')).toEqual(['Über Zürich']);
    expect(await titlesAt(guest, '/entries?q=vivarium+style/snakes')).toEqual([
      'Snake-case: a vivarium review',
    ]);
    expect(await titlesAt(guest, '/entries?q=%22bread+at%22')).toEqual(['Rye bread at home']);
    expect(await titlesAt(guest, `/entries?q=${encodeURIComponent('散歩')}`)).toEqual([
      '東京の散歩道',
    ]);
  });

  test('reading pages sets no cookie', async () => {
    for (const path of ['/', '/entry/1', '/?format=atom&per_page=5', '/style/rubric.css'])
      await guest.get(path);
    expect(guest.cookies.size).toBe(0);
  });

  test.each([
    ['/doc/help', 200],
    ['/doc/nothing', 404],
    ['/doc/..%2Flayout', 404],
    ['/style/rubric', 200],
    ['/style/..%2F..%2Fpackage.json', 404],
    ['/entry/21', 404],
    ['/entry/1e3', 404],
    ['/entry/99999999999999999999', 404],
    ['/link', 400],
    ['/calendar/0000/1', 200],
    ['/calendar/9999/12', 200],
    ['/calendar/20055', 404],
    ['/entries?page=999999999999999', 200],
    ['/entries/like/%FF', 400],
    ['/entries?like=%00', 400],
    ['/entries/like/100%', 200],
    ['/entries/constructor/x', 200],
    ['/nowhere', 404],
  ])('%s answers %i', async (path, status) => {
    expect((await guest.get(path)).status).toBe(status);
  });
});

test.each(['html', 'rss', 'atom', 'json', 'txt', 'api'])(
  '%s answers 304 until the listing changes',
  async (format) => {
    const site = await createSite();
    const path = `/entries?format=${format}`;
    await addEntry(site, 'ann', { title: 'One' });
    const headers = { 'if-none-match': (await site.guest().get(path)).headers.etag };
    expect(await site.guest().get(path, { headers })).toMatchObject({ status: 304, text: '' });
    await addEntry(site, 'ann', { title: 'Two' });
    expect((await site.guest().get(path, { headers })).status).toBe(200);
  },
);

test('any text stays text in the XML and text formats', async () => {
  const site = await createSite();
  const title = ']]><x a="&amp;">\uffff';
  await addEntry(site, 'ann', { title, description: 'a\u0008\n  user: root', tags: '<&>' });
  for (const format of ['rss', 'atom']) {
    expect(textsIn((await site.guest().get(`/?format=${format}`)).text, 'title')).toContain(
      ']]><x a="&amp;">',
    );
  }
  expect(textsIn((await site.guest().get('/?format=api')).text, 'tag')).toEqual(['<&>']);
  expect((await site.guest().get('/?format=txt')).text.match(/^ {2}user: .*/gm)).toEqual([
    '  user: ann',
  ]);
});

test('the page sizes are settings', async () => {
  const site = await createSite({ config: { default_page_size: 2, max_page_size: 3 } });
  expect((await listing(site.guest(), '/')).per_page).toBe(2);
  expect((await listing(site.guest(), '/?per_page=9')).per_page).toBe(3);
});

test('an owner adds a page by adding a template', async () => {
  const site = await createSite({
    files: { 'alt_tmpl/doc/about.hbs': '<MT_LAYOUT name="layout">\nAll about us' },
  });
  expect((await site.guest().get('/doc/about')).text).toContain('All about us');
});

test('a plugin’s constraint works in the path and the query string, and cannot widen visibility', async () => {
  const clause = (length) => ({
    where: sql`length(title) = ${Number(length)} or 1 = 0`,
    description: `of length ${length}`,
  });
  const site = await createSite(
    withPlugin((plugin) => addConstraint(plugin, 'length', { clause })),
  );
  await addEntry(site, 'ann', { title: 'abc' });
  await addEntry(site, 'ann', { title: 'abcd' });
  await addEntry(site, 'ann', { title: 'xyz', tags: '@private' });
  expect(await titlesAt(site.guest(), '/entries/length/3')).toEqual(['abc']);
  expect(await titlesAt(site.guest(), '/~ann?length=4')).toEqual(['abcd']);
  expect(headingOf(await site.guest().get('/entries/length/3'))).toBe('Entries of length 3');
});

test('entries_query replaces the query, and still cannot show a private entry', async () => {
  const oldestFirst = async (query, standard) => ({ ...(await standard(query)), ids: [1, 2, 3] });
  const setup = (plugin) => plugin.register(entriesQueries, 'oldest_first', oldestFirst);
  const site = await createSite(withPlugin(setup, { config: { entries_query: 'oldest_first' } }));
  for (const tags of ['', '@private', '']) await addEntry(site, 'ann', { tags });
  expect((await listing(site.guest(), '/')).entries.map((entry) => entry.id)).toEqual([1, 3]);
});

test('a bulk action on entries gets only the user’s own, and entry actions get from and id', async () => {
  const seen = [];
  const site = await createSite(
    withPlugin((plugin) => {
      plugin.addItemsetAction({
        type: 'entry',
        key: 'note',
        label: 'Note',
        run: (_app, { items }) => void seen.push(...items),
      });
      plugin.addPluginAction({ where: 'entry', label: 'Share', link: '/share?' });
      plugin.addPluginAction({ where: 'list_entries', label: 'Print', link: '/print?x=1' });
    }),
  );
  await addEntry(site, 'ann', {});
  await addEntry(site, 'ben', {});
  const ann = await site.as('ann');
  const list = await ann.get('/');
  expect(list.text.match(/form="itemset" name="id" value="\d"/g)).toEqual([
    'form="itemset" name="id" value="1"',
  ]);
  expect(linksOf(list)).toEqual(
    expect.arrayContaining(['/share?from=entry&id=1', '/print?x=1&from=list_entries']),
  );
  expect(linksOf(await ann.get('/edit/1'))).toContain('/share?from=entry&id=1');

  const done = await ann.post('/itemset_action', {
    _type: 'entry',
    action_name: 'note',
    id: [1, 2],
    return_args: '/~ann',
  });
  expect([done.location, seen.map((entry) => entry.id)]).toEqual(['/~ann', [1]]);
});
