// A guest's repeated pages and feeds, in requests a second, against bare Koa with the same bytes.

import assert from 'node:assert/strict';
import { startBareKoa } from './bare-koa.ts';
import { writeBookmarkFile } from './bookmark-file.ts';
import { tagName } from './collection.ts';
import { alternate, round } from './measuring.ts';
import { timedGet } from './requests.ts';
import { runRubric } from './resources.ts';
import { scaled } from './scale.ts';
import { servedSite, USERS } from './sites.ts';
import { sendTraffic } from './traffic.ts';

const MIN_RATIO = 0.5;
const TURNS = { warmUp: 1, rounds: scaled(7) };
const PATHS = {
  'Front page': '/',
  'One tag': `/entries/tags/${tagName(0)}`,
  'Atom feed': '/?format=atom',
};

async function rateOf({ port }, path) {
  const result = await sendTraffic(port, { path, connections: 10, seconds: 1 });
  assert.equal(result.failures + result.redirects, 0, `Requests for ${path} failed.`);
  return result.perSecond;
}

/** The pages that lack an entry which another process has saved a moment ago. */
async function stalePages(site) {
  const title = 'Saved by another process';
  const pagesWithout = async () => {
    const names = [];
    for (const [name, path] of Object.entries(PATHS)) {
      const { response } = await timedGet(site.guest(), path);
      if (!response.text.includes(title)) names.push(name);
    }
    return names;
  };
  // This also puts them into the cache, so that they cannot be fresh merely by having expired.
  assert.deepEqual(await pagesWithout(), Object.keys(PATHS));
  const entry = {
    uri: 'https://fresh.example/',
    title,
    description: '',
    tags: [{ name: tagName(0) }],
    created: Math.floor(Date.now() / 1000),
  };
  await runRubric(site.dir, ['import', writeBookmarkFile(site.dir, [entry]), '--user', USERS[0]]);
  return pagesWithout();
}

export default async function benchGuests() {
  await using site = await servedSite();
  await using koa = await startBareKoa();
  const rows = {};
  const missed = [];
  for (const [name, path] of Object.entries(PATHS)) {
    await koa.mirror(path, (await timedGet(site.guest(), path)).response);
    const [rubric, bare] = await alternate([site, koa], (server) => rateOf(server, path), TURNS);
    rows[name] = {
      'Rubric (a second)': round(rubric),
      'Bare Koa (a second)': round(bare),
      ratio: round(rubric / bare),
    };
    if (rubric / bare < MIN_RATIO)
      missed.push(`${name}: less than ${MIN_RATIO} of bare Koa’s rate`);
  }
  const stale = await stalePages(site);
  for (const name of Object.keys(PATHS)) rows[name]['fresh after a write'] = !stale.includes(name);
  console.table(rows);
  return [...missed, ...stale.map((name) => `${name}: stale after a write by another process`)];
}
