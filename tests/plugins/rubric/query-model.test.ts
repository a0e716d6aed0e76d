// Random changes, then random queries, checked against a plain filter over the same entries.

import * as fc from 'fast-check';
import { orThrow } from 'rubric-cms';
import { Entries } from 'rubric-cms/plugins/rubric';
import { createTestSite } from 'rubric-cms/testing';
import { listing } from '../../support/sites.ts';

const USERS = ['ann', 'ben', 'cy'];
const TAGS = ['a', 'b', 'ü', '@private', '@nolist'];
const YEAR_STARTS = { 2001: 978307200, 2002: 1009843200, 2003: 1041379200 };

const fields = fc.record({
  uri: fc.constantFrom(null, 'http://x.test/1', 'http://x.test/2', 'http://x.test/3'),
  title: fc.constantFrom('Straße', 'strasse 5%', 'Ёлка', 'ab', 'café'),
  body: fc.constantFrom(null, 'ЁЛКА ab', 'cafe'),
  status: fc.constantFrom('published', 'published', 'published', 'draft'),
  created: fc
    .tuple(fc.constantFrom(...Object.values(YEAR_STARTS)), fc.integer({ min: -1, max: 1 }))
    .map(([a, b]) => a + b),
  tags: fc
    .tuple(fc.subarray(TAGS, { maxLength: 3 }), fc.constantFrom(null, '1'))
    .map(([names, value]) => names.map((name) => ({ name, value: name === 'b' ? value : null }))),
});
const change = fc.record({
  kind: fc.constantFrom('create', 'create', 'update', 'update', 'remove'),
  user: fc.constantFrom(...USERS),
  target: fc.nat(),
  fields,
});
const criteria = fc.record(
  {
    user: fc.constantFrom(...USERS),
    tags: fc.constantFrom('a', 'Ü', 'a b', 'b:1', '@private'),
    first_only: fc.constantFrom('0', '1'),
    has_link: fc.constantFrom('0', '1'),
    like: fc.constantFrom('STRASSE', 'ёлка', 'ab', '%', 'cafe'),
    created_on: fc.constantFrom('2001', '2002'),
  },
  { requiredKeys: [] },
);
const fewCriteria = fc
  .tuple(criteria, fc.nat(2))
  .map(([all, most]) => Object.entries(all).slice(-most - 1));

const fold = (text) => (text ?? '').toLowerCase().replace('ß', 'ss');
const has = (entry, name) => entry.tags.some((tag) => tag.name === name);
const isPublic = (entry) => entry.status === 'published' && !has(entry, '@private');
const isListedFor = (viewer) => (entry) =>
  !has(entry, '@nolist') && (isPublic(entry) || entry.userName === viewer);

const rules = {
  user: (entry, name) => entry.userName === name,
  tags: (entry, text) =>
    fold(text)
      .split(' ')
      .map((tag) => tag.split(':'))
      .every(([name, value]) =>
        entry.tags.some((tag) => tag.name === name && (!value || tag.value === value)),
      ),
  first_only: (entry, flag, all) =>
    flag === '0' ||
    !entry.uri ||
    !all.filter(isListedFor(null)).some((other) => other.uri === entry.uri && other.id < entry.id),
  has_link: (entry, flag) => (entry.uri !== null) === (flag === '1'),
  like: (entry, text) => [entry.title, entry.body].some((part) => fold(part).includes(fold(text))),
  created_on: (entry, year) => new Date(entry.created * 1000).getUTCFullYear() === Number(year),
};

function expectedIds(all, viewer, pairs) {
  const given = pairs.length > 0 ? pairs : [['first_only', '1']];
  return all
    .filter(isListedFor(viewer))
    .filter((entry) => given.every(([name, value]) => rules[name](entry, value, all)))
    .sort((a, b) => b.created - a.created || b.id - a.id)
    .map((entry) => entry.id);
}

async function apply(site, model, { kind, user, target, fields: given }) {
  const entries = site.rubric.instanceOf(Entries);
  const chosen = [...model.values()][target % model.size];
  if (kind === 'remove' && chosen) {
    orThrow(await entries.remove([chosen]));
    return model.delete(chosen.id);
  }
  const isUpdate = kind === 'update' && chosen;
  const saved = orThrow(
    await (isUpdate ? entries.update(chosen, given) : entries.create(await site.user(user), given)),
  );
  return model.set(saved.id, saved);
}

test('lists, counts and the tag cloud agree with a plain filter after any changes', async () => {
  const site = await createTestSite({
    config: { one_entry_per_link: false, default_page_size: 1000, max_page_size: 1000 },
  });
  const clients = new Map([[null, site.guest()]]);
  for (const name of USERS) clients.set(name, await site.as(name));
  const model = new Map();

  const round = fc.tuple(
    fc.array(change, { minLength: 3, maxLength: 6 }),
    fc.array(fewCriteria, { minLength: 5, maxLength: 5 }),
    fc.constantFrom(null, ...USERS),
  );
  try {
    for (const [changes, queries, viewer] of await fc.sample(round, { seed: 11, numRuns: 50 })) {
      for (const each of changes) await apply(site, model, each);
      const all = [...model.values()];
      for (const pairs of [[], ...queries]) {
        const { count, entries } = await listing(
          clients.get(viewer),
          `/entries?${new URLSearchParams(pairs)}`,
        );
        const ids = expectedIds(all, viewer, pairs);
        expect({ pairs, count, ids: entries.map((entry) => entry.id) }).toEqual({
          pairs,
          count: ids.length,
          ids,
        });
      }
      const cloud = ['a', 'b', 'ü'].map((name) => ({
        name,
        count: expectedIds(all, viewer, [['tags', name]]).length,
      }));
      expect((await listing(clients.get(viewer), '/tag_cloud')).tags).toEqual(
        cloud.filter(({ count }) => count > 0),
      );
    }
  } finally {
    await site.close();
  }
});
