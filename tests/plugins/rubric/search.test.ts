import * as fc from 'fast-check';
import { sql } from 'rubric-cms';
import { addConstraint, addSearchOperator } from 'rubric-cms/plugins/rubric';
import { createTestSite } from 'rubric-cms/testing';
import { excerptOf, highlight } from '../../../plugins/rubric/search/highlight.ts';
import { parseSearch } from '../../../plugins/rubric/search/syntax.ts';
import { linksOf, textOf, textsIn } from '../../support/markup.ts';
import { addEntry, listing, titlesAt, withPlugin } from '../../support/sites.ts';

const ENTRIES = [
  { title: 'Ёлка' },
  { title: 'Übung', body: `${'Lorem ipsum. '.repeat(400)}Die Straße zum Café.` },
  { title: '東京の天気', description: '北京很冷' },
  { title: 'Loaf', tags: 'baking rating:5' },
  { title: 'Baking tins' },
  { title: 'Perl', tags: 'lang/perl', uri: 'https://docs.perl.test/faq?x=1' },
  { title: 'Raku', tags: 'Lang/perl/six', uri: 'https://notperl.test/' },
  { title: 'Tongues', tags: 'lang', uri: 'http://ann:pw@perl.test:81/' },
  { title: 'Words', tags: 'language "board games"', uri: 'https://mirror.test/https://perl.test/' },
  { title: 'Trick', uri: 'https://perl.test:x@my_host.test/' },
  { title: 'Smile :) or "frown (draft', description: 'git push --force, main(), site: # - 100%' },
];

let site;
let guest;
beforeAll(async () => {
  site = await createTestSite(
    withPlugin((plugin) => {
      const clause = (value) =>
        /^\d$/.test(value) ? { where: sql`length(title) = ${Number(value)}` } : undefined;
      addConstraint(plugin, 'letters', { clause });
      addSearchOperator(plugin, 'letters');
    }),
  );
  for (const entry of ENTRIES) await addEntry(site, 'ann', entry);
  guest = site.guest();
});
afterAll(() => site.close());

const pathOf = (q) => `/entries?${new URLSearchParams({ q })}`;
const find = async (q) => (await titlesAt(guest, pathOf(q))).reverse();

test.each([
  ['ёлка', ['Ёлка']],
  ['ÜBUNG', ['Übung']],
  ['ubung STRASSE cafe', ['Übung']],
  ['東京', ['東京の天気']],
  ['北京　天気', ['東京の天気']],
  ['baking', ['Loaf', 'Baking tins']],
  ['#baking', ['Loaf']],
  ['#rating:5', ['Loaf']],
  ['#rating:4', []],
  ['#"board games"', ['Words']],
  ['“baking tins”', ['Baking tins']],
  ['"tins baking"', []],
  ['#LANG', ['Perl', 'Raku', 'Tongues']],
  ['#lang/perl', ['Perl', 'Raku']],
  ['#lang -#lang/perl/six', ['Perl', 'Tongues']],
  ['loaf OR baking tins', ['Loaf', 'Baking tins']],
  ['(loaf or baking) tins', ['Baking tins']],
  ['site:perl.test', ['Perl', 'Tongues']],
  ['site:https://Docs.Perl.test/', ['Perl']],
  ['site:perl.test/faq', ['Perl']],
  ['site:my_host.test', ['Trick']],
  ['baking -site:perl.test', ['Loaf', 'Baking tins']],
  ['https://notperl.test/', ['Raku']],
  ['letters:4 #lang', ['Perl', 'Raku']],
])('%s finds %j', async (q, titles) => {
  expect(await find(q)).toEqual(titles);
});

test.each([
  ':)',
  '"frown',
  '(draft',
  'smile or',
  '--force',
  'main()',
  '(main())',
  'site:',
  '#',
  '-',
  '%',
])('the half-typed %s is searched as text', async (q) =>
  expect(await find(q)).toEqual([ENTRIES.at(-1).title]),
);

test('the tags constraint stays exact', async () => {
  expect(await titlesAt(guest, '/entries/tags/lang')).toEqual(['Tongues']);
});

test('a search combines with a path query, and is a feed', async () => {
  const feed = await guest.get('/entries/has_link/0?q=baking+or+perl&format=atom');
  expect(textsIn(feed.text, 'title').slice(1)).toEqual(['Baking tins', 'Loaf']);
  expect(linksOf(await guest.get('/~ann?q=loaf'), /<link rel="alternate"[^>]*>/g)).toContain(
    '/~ann?q=loaf&format=atom',
  );
});

test('the sidebar shows nested tags as a tree, in which a parent leads to all below it', async () => {
  const { text } = await guest.get('/');
  const lines = [...text.matchAll(/aria-level="(\d)">\s*<a href="([^"]*)"><bdi>(.*?)</g)];
  const start = lines.findIndex((line) => line[3] === 'lang');
  const tree = lines
    .slice(start, start + 4)
    .map(([, level, url, label]) => [level, label, textOf(url)]);
  expect(tree).toEqual([
    ['1', 'lang', '/entries/nested_tags/lang'],
    ['2', 'perl', '/entries?nested_tags=lang%2Fperl'],
    ['3', 'six', '/entries?tags=Lang%2Fperl%2Fsix'],
    ['1', 'language', '/entries/tags/language'],
  ]);
  expect(await titlesAt(guest, tree[1][2])).toEqual(['Raku', 'Perl']);
});

describe('highlighting', () => {
  const marksAt = async (q) =>
    [...(await guest.get(pathOf(q))).text.matchAll(/<mark>(.*?)<\/mark>/g)].map(
      (match) => match[1],
    );

  test('marks titles, tags and an excerpt of the body, but not what is excluded', async () => {
    expect(await marksAt('baking (loaf or -tins)')).toEqual(['Loaf', 'baking']);
    expect(await marksAt('baking or -tins -is:note -site:test')).toEqual(['Baking', 'baking']);
    expect(await marksAt('strasse UBUNG')).toEqual(['Übung', 'Straße']);
  });

  test.each([
    [
      '<b>Cafe\u0301</b> & co',
      ['café', 'b>'],
      '&lt;<mark>b&gt;Cafe\u0301</mark>&lt;/<mark>b&gt;</mark> &amp; co',
    ],
    ['Maße und Masse', ['MASS'], '<mark>Maß</mark>e und <mark>Mass</mark>e'],
    ['ｶﾞｲﾄﾞ 😀 東京', ['ガイド', '東京'], '<mark>ｶﾞｲﾄﾞ</mark> 😀 <mark>東京</mark>'],
    ['a & b', ['amp', '\u0301'], 'a &amp; b'],
  ])('keeps %s as it is written', (text, words, html) => {
    expect(String(highlight(text, words))).toBe(html);
  });

  test('an excerpt splits no character', () => {
    const excerpt = excerptOf(`${'😀'.repeat(600)}xneedle${'😀'.repeat(600)}`, ['needle']);
    expect(excerpt).toMatch(/^…😀+xneedle😀+…$/u);
  });
});

describe('any text at all', () => {
  const PIECES = [
    ...'()"“”#-: \\\'%_*^/@',
    ' or ',
    'OR',
    'site:',
    'is:',
    'before:',
    'user:',
    'a',
    'perl',
    '2020',
    '\u0301',
  ];
  const searches = fc
    .array(
      fc.oneof(
        { weight: 9, arbitrary: fc.constantFrom(...PIECES) },
        fc.string({ unit: 'binary', maxLength: 2 }),
      ),
      { maxLength: 25, size: 'max' },
    )
    .map((pieces) => pieces.join(''));

  test('is parsed without an exception', async () => {
    await fc.assert(
      fc.property(searches, (text) => 'kind' in parseSearch(text)),
      { seed: 6, numRuns: 5000 },
    );
  });

  test('is searched for without an error', async () => {
    const deep = [
      `${'-('.repeat(40)}#lang or site:a.test ${') a'.repeat(40)}`,
      '('.repeat(1000),
      '"'.repeat(999),
    ];
    const wide = ['site:perl.test or '.repeat(49), '-#lang '.repeat(50)];
    for (const q of [...deep, ...wide, ...(await fc.sample(searches, { seed: 7, numRuns: 150 }))]) {
      const { status, json } = await guest.get(`${pathOf(q.replaceAll('\0', ''))}&format=json`);
      expect([q, status, json().invalid]).toEqual([q, 200, []]);
    }
  });

  test('but a search that is too long is named as not valid', async () => {
    for (const q of ['a '.repeat(51), 'a'.repeat(1001)]) {
      expect(await listing(guest, pathOf(q))).toMatchObject({ count: 0, invalid: [`q/${q}`] });
    }
  });
});
