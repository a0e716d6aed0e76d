import { createTestSite } from 'rubric-cms/testing';
import { fieldOf, linksOf, parseXml } from '../../support/markup.ts';
import { addEntry, titlesAt } from '../../support/sites.ts';

const A = 'https://example.org/a';

let site;
let ann;
beforeAll(async () => {
  const basename = 'Ann’s <links> & long notes';
  site = await createTestSite({
    config: { uri_root: 'https://example.org/links/', private_system: true, basename },
  });
  ann = await site.as('ann');
});
afterAll(() => site.close());

const linkTo = async (rel) =>
  linksOf(await ann.get('/'), new RegExp(`<link rel="${rel}"[^>]*>`, 'g'))[0];

test('the manifest needs no login, stays within the site, and has icons of the sizes that it says', async () => {
  const response = await site.guest().get(await linkTo('manifest'));
  const manifest = response.json();
  expect(response.headers['content-type']).toMatch(/^application\/manifest\+json/);
  expect(manifest).toMatchObject({
    scope: '/links/',
    start_url: '/links/',
    share_target: { action: '/links/share' },
  });
  expect(manifest.icons.map(({ sizes }) => sizes)).toEqual(['192x192', '512x512']);
  for (const { src, sizes } of manifest.icons) {
    const { body } = await site.guest().get(src);
    expect(`${body.readUInt32BE(16)}x${body.readUInt32BE(20)}`).toBe(sizes);
  }
});

test.each([
  [{ url: A, title: 'Tea', text: 'Quoted' }, [A, 'Tea', 'Quoted', '']],
  [{ title: 'Tea', text: A }, [A, 'Tea', '', '']],
  [{ text: `Tea & cake ${A}_(b)` }, [`${A}_(b)`, 'Tea & cake', '', '']],
  [{ text: `Look (${A}).` }, [A, `Look (${A}).`, '', '']],
  [{ title: 'List', text: 'Milk' }, ['', 'List', '', 'Milk']],
])('sharing %j fills in the form', async (shared, expected) => {
  const form = await ann.get((await ann.get(`/share?${new URLSearchParams(shared)}`)).location);
  expect(['uri', 'title', 'description', 'body'].map((name) => fieldOf(form, name))).toEqual(
    expected,
  );
});

test('what a guest shares survives the way through the login', async () => {
  const { location } = await site.guest().get('/links/share?text=Milk');
  expect(new URL(location, A).searchParams.get('then_goto')).toBe('/links/share?text=Milk');
});

test('the OpenSearch description has a template that searches the site', async () => {
  await addEntry(site, 'ann', { title: 'Tea' });
  await addEntry(site, 'ann', { title: 'Cake' });
  const elements = parseXml((await site.guest().get(await linkTo('search'))).text);
  expect(elements.find(({ name }) => name === 'ShortName').text).toBe('Ann’s <links> &');
  const { template } = elements.find(
    ({ attributes }) => attributes.type === 'text/html',
  ).attributes;
  expect(template).toBe('https://example.org/links/entries?q={searchTerms}');
  const { pathname, search } = new URL(template.replace('{searchTerms}', 'tea'));
  expect(await titlesAt(ann, pathname + search)).toEqual(['Tea']);
});
