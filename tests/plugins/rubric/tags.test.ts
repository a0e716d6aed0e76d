import * as fc from 'fast-check';
import { failed } from 'rubric-cms';
import { formatTags, parseTagString, parseTypedTags } from 'rubric-cms/plugins/rubric';
import { linksOf } from '../../support/markup.ts';
import { addEntry, listing, sitesForEachTest, titlesAt } from '../../support/sites.ts';

const createSite = sitesForEachTest();
const pairs = (text) =>
  parseTypedTags(text).map(({ name, value }) => (value ? `${name}=${value}` : name));

test.each([
  ['a b,c ,, d', ['a', 'b', 'c', 'd']],
  ['c++ c# printf(3) a/b c++11 5"', ['c++', 'c#', 'printf(3)', 'a/b', 'c++11', '5"']],
  ['perl+web+@private', ['perl', 'web', '@private']],
  ['rating:5 at:12:30 empty:', ['rating=5', 'at=12:30', 'empty']],
  ['"board games" city:"new \\"york\\"" "a+b"', ['board games', 'city=new "york"', 'a+b']],
  ['Perl perl PERL', ['Perl']],
  ['東京\u3000散歩 0', ['東京', '散歩', '0']],
  ['東京、散歩，قهوة،"شاي، أخضر"', ['東京', '散歩', 'قهوة', 'شاي، أخضر']],
])('%s is read as %j', (text, expected) => {
  expect(pairs(text)).toEqual(expected);
});

test.each([
  ['a a:1', 'given twice'],
  ['ok "unclosed', 'quotation marks'],
  ['city:"new york', 'quotation marks'],
])('%s is refused with its cause', (text, cause) => {
  expect(parseTypedTags(text).message).toContain(cause);
});

const awkward = fc
  .string({ unit: fc.constantFrom(...'ab1+ ,:"\\/.%#?&é@-،、'), minLength: 1, maxLength: 6 })
  .filter((text) => text === text.trim());

test('whatever tag is formatted is parsed back the same', async () => {
  const tag = fc.record({ name: awkward, value: fc.option(awkward) }, { noNullPrototype: true });
  const property = fc.property(tag, (each) => {
    const tags = [each, { name: 'zz', value: null }];
    expect(parseTagString(formatTags(tags))).toEqual(tags);
    expect(parseTypedTags(formatTags(tags))).toEqual(tags);
  });
  await fc.assert(property, { seed: 3, numRuns: 3000 });
});

test('any text is parsed or refused, and never throws', async () => {
  const property = fc.property(fc.string({ unit: 'binary' }), (text) => {
    const tags = parseTypedTags(text);
    return failed(tags) || Array.isArray(tags);
  });
  await fc.assert(property, { seed: 4, numRuns: 2000 });
});

test('every tag’s own link finds it, as a browser would follow it', async () => {
  const site = await createSite();
  const names = [
    'c++',
    'a/b',
    '..',
    '.',
    '50%',
    'a b',
    'a,b',
    'x:y',
    '"',
    '?q=1',
    '#',
    'İ',
    '__proto__',
    '\\',
  ];
  for (const name of [...names, ...(await fc.sample(awkward, { seed: 5, numRuns: 40 }))]) {
    const entry = await addEntry(site, 'ann', { tags: formatTags([{ name, value: null }]) });
    const [href] = linksOf(await site.guest().get(`/entry/${entry.id}`), /<a rel="tag"[^>]*>/g);
    const url = new URL(href, site.url);
    const { entries } = await listing(site.guest(), url.pathname + url.search);
    expect([name, entries[0]?.id]).toEqual([name, entry.id]);
  }
});

test('tags match in any case and normal form, and are shown as typed', async () => {
  const site = await createSite();
  await addEntry(site, 'ann', { title: 'Found', tags: 'Cafe\u0301 Straße ΟΔΟΣ' });
  const path = `/entries/tags/${encodeURIComponent('CAFÉ strasse οδοσ')}`;
  const { entries } = await listing(site.guest(), path);
  expect(Object.keys(entries[0].tags)).toEqual(['Cafe\u0301', 'Straße', 'ΟΔΟΣ']);
});

test('in a path, a bare plus separates tags and an escaped one does not', async () => {
  const site = await createSite();
  await addEntry(site, 'ann', { title: 'One', tags: '"a+b"' });
  await addEntry(site, 'ann', { title: 'Two', tags: 'a b c++' });
  expect(await titlesAt(site.guest(), '/tag/a%2Bb')).toEqual(['One']);
  expect(await titlesAt(site.guest(), '/tag/a+b')).toEqual(['Two']);
  expect(await titlesAt(site.guest(), '/tag/c%2B%2B+a')).toEqual(['Two']);
  expect(await titlesAt(site.guest(), '/tag/%22c++%22')).toEqual(['Two']);
});
