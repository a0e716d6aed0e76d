// The main pages at 10,000 and at 100,000 entries, for a logged-in user. Each site is a process of
// its own, and requests go to the two in turn, so that both meet the same noise.

import assert from 'node:assert/strict';
import { Entries, inBatches } from 'rubric-cms/plugins/rubric';
import { createTestSite, TestClient } from 'rubric-cms/testing';
import { startServer } from '../support/processes.ts';
import { inventEntries, tagName, word } from './collection.ts';
import { median, millisecondsOf, round } from './measuring.ts';

const SIZES = [10_000, 100_000];
const USERS = ['ann', 'ben', 'cy', 'dee'];
const WARM_UP = 50;
const ROUNDS = 200;

const PAGES = [
  { name: 'Front page', path: () => '/', target: 2 },
  { name: 'One tag', path: (turn) => `/entries/tags/${tagName(turn % 20)}`, target: 2 },
  { name: 'A user’s page', path: (turn) => `/~${USERS[turn % USERS.length]}` },
  {
    name: 'One entry',
    path: (turn, { publicIds }) => `/entry/${publicIds[(turn * 7919) % publicIds.length]}`,
  },
  {
    name: 'Two common tags',
    path: (turn) => `/entries/tags/${tagName(turn % 5)}+${tagName(5 + (turn % 7))}`,
  },
  { name: 'Text search', path: (turn) => `/entries?q=${word(20 + turn)}` },
  { name: 'Last page', path: (_turn, { lastPage }) => `/?page=${lastPage}` },
  { name: 'Atom feed', path: (turn) => `/entries/tags/${tagName(turn % 20)}?format=atom` },
  { name: 'Tag cloud', path: () => '/tag_cloud' },
  { name: 'Calendar', path: (turn) => `/calendar/${2010 + (turn % 14)}/${1 + (turn % 12)}` },
];

async function fillAndServe(size) {
  const site = await createTestSite({ config: { log_level: 'warn' } });
  const owners = [];
  for (const name of USERS) owners.push(await site.user(name));
  const invented = [...inventEntries(size)].map((entry, index) => ({
    ...entry,
    owner: owners[index % owners.length],
  }));
  for (const batch of inBatches(invented, 5000))
    await site.rubric.instanceOf(Entries).createMany(batch);
  const { cookies } = await site.as(USERS[0]);
  await site.stop();

  const server = await startServer(site.dir);
  const client = new TestClient(Number(new URL(server.url).port));
  for (const [name, value] of cookies) client.cookies.set(name, value);
  const close = () => server.stop().then(() => site.close());
  return { invented, client, close };
}

/** Figures mean nothing unless the answers are right. */
async function checkAnswers({ invented, client }) {
  const has = (entry, name) => entry.tags.some((tag) => tag.name === name);
  const visible = invented.filter(
    (entry) => !has(entry, '@private') || entry.owner.name === USERS[0],
  );
  const published = new Set();
  const firsts = visible.filter((entry) => {
    const isFirst = !published.has(entry.uri);
    if (!has(entry, '@private')) published.add(entry.uri);
    return isFirst;
  });
  const expectations = {
    '/?format=json': firsts,
    [`/tag/${tagName(0)}?format=json`]: visible.filter((entry) => has(entry, tagName(0))),
    [`/tag/${tagName(0)}+${tagName(5)}?format=json`]: visible.filter(
      (entry) => has(entry, tagName(0)) && has(entry, tagName(5)),
    ),
    [`/entries?like=${word(30)}&format=json`]: visible.filter((entry) =>
      `${entry.title} ${entry.description}`.includes(word(30)),
    ),
  };
  for (const [path, expected] of Object.entries(expectations)) {
    const { count, entries } = (await client.get(path)).json();
    assert.deepEqual([count, entries[0].title], [expected.length, expected.at(-1).title], path);
  }
  const publicIds = invented.flatMap((entry, index) => (has(entry, '@private') ? [] : index + 1));
  return { client, publicIds, lastPage: Math.ceil(firsts.length / 25) };
}

async function medianTimes(page, targets) {
  const times = targets.map(() => []);
  for (let turn = 0; turn < WARM_UP + ROUNDS; turn++) {
    for (const [index, target] of targets.entries()) {
      const request = async () =>
        assert.equal((await target.client.get(page.path(turn, target))).status, 200);
      times[index].push(await millisecondsOf(request));
    }
  }
  return times.map((all) => median(all.slice(WARM_UP)));
}

export default async function benchPages() {
  const sites = [];
  try {
    for (const size of SIZES) sites.push(await fillAndServe(size));
    const targets = await Promise.all(sites.map(checkAnswers));
    const rows = {};
    const missed = [];
    for (const page of PAGES) {
      const [small, large] = await medianTimes(page, targets);
      rows[page.name] = {
        '10,000 (ms)': round(small),
        '100,000 (ms)': round(large),
        ratio: round(large / small),
      };
      if (large / small > page.target)
        missed.push(`${page.name}: more than ${page.target} times the cost at 10,000`);
    }
    console.table(rows);
    return missed;
  } finally {
    for (const site of sites) await site.close();
  }
}
