// Random searches over random entries. Each search is made together with a plain function that says
// what it should find, so the expected results owe nothing to the parser or to SQL.

import * as fc from 'fast-check';
import { Entries } from 'rubric-cms/plugins/rubric';
import { createTestSite } from 'rubric-cms/testing';
import { addEntry, listing } from '../../support/sites.ts';

const USERS = ['ann', 'ben'];
const WORDS = [
  'Straße',
  'café',
  'CAFE',
  'Ёлка',
  '東京都',
  '北京',
  'rye',
  'bread',
  'or',
  '5%',
  'a_b',
];
const TAGS = [
  'lang',
  'Lang/perl',
  'lang/perl/5',
  'language',
  'rye',
  '@private',
  '@unread',
  '@archived',
  '@nolist',
];
const LINKS = [
  null,
  'https://a.test/rye',
  'http://www.a.test/',
  'https://ba.test/',
  'https://b.test/?u=https://a.test/',
];

const words = fc
  .array(fc.constantFrom(...WORDS), { minLength: 1, maxLength: 3 })
  .map((all) => all.join(' '));
const entries = fc.record({
  user: fc.constantFrom(...USERS),
  title: words,
  description: fc.option(words, { freq: 2 }),
  body: fc.option(words, { freq: 2 }),
  uri: fc.constantFrom(...LINKS),
  tags: fc.subarray(TAGS, { maxLength: 3 }).map((names) => names.join(' ')),
  created: fc
    .tuple(fc.integer({ min: 2001, max: 2004 }), fc.integer({ min: -1, max: 1 }))
    .map(([year, off]) => Date.UTC(year, 0) / 1000 + off),
});

const fold = (text) =>
  text.toLowerCase().replaceAll('ß', 'ss').replaceAll('é', 'e').replaceAll('ё', 'е');
const namesOf = (entry) => entry.tags.map((tag) => tag.name.toLowerCase());
const ownNamesOf = (entry) => namesOf(entry).filter((name) => !name.startsWith('@'));
const yearOf = (entry) => new Date(entry.created * 1000).getUTCFullYear();
const mentions = (text) => (entry) =>
  [entry.title, entry.description, entry.body, entry.uri, ...ownNamesOf(entry)].some((part) =>
    fold(part ?? '').includes(fold(text)),
  );

const termsOf = (values, make) => fc.constantFrom(...values).map(make);
const term = fc.oneof(
  termsOf(
    ['STRASSE', 'cafe', 'елка', '東京', '京', 'rye', 'read', '%', '_', 'perl', 'a.test'],
    (word) => [word, mentions(word)],
  ),
  words.map((text) => [`"${text}"`, mentions(text)]),
  termsOf(['lang', 'lang/perl', 'lan', 'rye'], (tag) => [
    `#${tag}`,
    (entry) => namesOf(entry).some((name) => `${name}/`.startsWith(`${tag}/`)),
  ]),
  termsOf(['a.test', 'www.a.test', 'b.test'], (host) => [
    `site:${host}`,
    ({ uri }) => `.${URL.parse(uri)?.hostname}`.endsWith(`.${host}`),
  ]),
  termsOf([...USERS, 'nobody'], (name) => [`user:${name}`, (entry) => entry.userName === name]),
  termsOf([2002, 2003], (year) => [`before:${year}`, (entry) => yearOf(entry) < year]),
  termsOf([2001, 2002], (year) => [`after:${year}`, (entry) => yearOf(entry) > year]),
  termsOf(['private', 'unread', 'archived'], (flag) => [
    `is:${flag}`,
    (entry) => namesOf(entry).includes(`@${flag}`),
  ]),
  fc.constantFrom(
    ['is:note', (entry) => entry.uri === null],
    ['is:untagged', (entry) => ownNamesOf(entry).length === 0],
  ),
);

const joinedBy = (separator, quantifier, part) =>
  fc
    .array(part, { minLength: 1, maxLength: 2 })
    .map((parts) => [
      parts.map(([text]) => text).join(separator),
      (entry) => parts[quantifier](([, holds]) => holds(entry)),
    ]);

function searches(depth) {
  const atom =
    depth === 0
      ? term
      : fc.oneof(
          term,
          searches(depth - 1).map(([text, holds]) => [`(${text})`, holds]),
        );
  const negated = atom.map(([text, holds]) => [`-${text}`, (entry) => !holds(entry)]);
  return joinedBy(' or ', 'some', joinedBy(' ', 'every', fc.oneof(atom, atom, negated)));
}

test('random searches over random entries agree with a plain filter', async () => {
  const site = await createTestSite({
    config: { one_entry_per_link: false, default_page_size: 100 },
  });
  try {
    const saved = [];
    for (const { user, ...fields } of await fc.sample(entries, { seed: 21, numRuns: 80 })) {
      saved.push(await addEntry(site, user, fields));
    }
    await site.rubric.instanceOf(Entries).trash(saved.splice(0, 8));
    const clients = { guest: site.guest(), ann: await site.as('ann') };

    let telling = 0;
    const rounds = fc.tuple(searches(1), fc.constantFrom('guest', 'ann'));
    for (const [[q, holds], viewer] of await fc.sample(rounds, { seed: 22, numRuns: 300 })) {
      const listed = saved
        .filter((entry) => !namesOf(entry).includes('@nolist'))
        .filter((entry) => !namesOf(entry).includes('@private') || entry.userName === viewer)
        .sort((a, b) => b.created - a.created || b.id - a.id);
      const ids = listed.filter(holds).map((entry) => entry.id);
      const found = await listing(clients[viewer], `/entries?${new URLSearchParams({ q })}`);
      expect([q, found.count, found.entries.map((entry) => entry.id)]).toEqual([
        q,
        ids.length,
        ids,
      ]);
      if (ids.length > 0 && ids.length < listed.length) telling += 1;
    }
    // Searches that find all or nothing would prove little.
    expect(telling).toBeGreaterThan(150);
  } finally {
    await site.close();
  }
});
