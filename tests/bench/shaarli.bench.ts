// The main pages of Rubric and of Shaarli, logged in and on the same entries, beside bare Koa with
// Rubric's bytes.

import assert from 'node:assert/strict';
import { PAGE_SIZE } from './answers.ts';
import { startBareKoa } from './bare-koa.ts';
import { median, round } from './measuring.ts';
import {
  EVERYDAY_PAGES,
  earlyPageOf,
  entryOf,
  mixedPath,
  PAGES,
  TURNS,
  tagOf,
  tagPairOf,
  timedGet,
  timeOfGet,
  wordOf,
} from './requests.ts';
import { scaled } from './scale.ts';
import { findShaarli, shortUrlOf, startShaarli } from './shaarli-server.ts';
import { servedSite } from './sites.ts';

/** Shaarli takes seconds, so it has only a few of the turns, spread over Rubric's. */
const SHAARLI_TURNS = [1 / 6, 3 / 6, 5 / 6].map(
  (share) => TURNS.warmUp + Math.floor(share * TURNS.rounds),
);

const WARM_UP_REQUESTS = scaled(2000);

const frontPage = (turn, { answers }) => `/?page=${earlyPageOf(turn, answers)}`;

/** Its front page stands in where it has no such page. */
const SHAARLI_PAGES = {
  'Front page': frontPage,
  'A user’s page': frontPage,
  'One tag': (turn) => `/?searchtags=${tagOf(turn)}`,
  'One entry': (turn, { answers }) => `/shaare/${shortUrlOf(entryOf(turn, answers))}`,
  'Two common tags': (turn) => `/?searchtags=${tagPairOf(turn).join('+')}`,
  'Text search': (turn) => `/?searchterm=${wordOf(turn)}`,
  'Tag cloud': () => '/tags/cloud',
  Calendar: frontPage,
  'Last page': (_turn, { size }) => `/?page=${Math.ceil(size / PAGE_SIZE)}`,
};

const targetOf = (name) => (EVERYDAY_PAGES.includes(name) ? 500 : 100);

/** A server that has run for a while has compiled its code, whichever page is measured first. */
async function warmUp(site) {
  for (let turn = 0; turn < WARM_UP_REQUESTS; turn++) {
    await timeOfGet(site.client, mixedPath(Object.keys(SHAARLI_PAGES), turn, site));
  }
}

async function medianTimes(name, { site, shaarli, koa }) {
  const times = { rubric: [], bare: [], shaarli: [] };
  for (let turn = 0; turn < TURNS.warmUp + TURNS.rounds; turn++) {
    const path = PAGES[name](turn, site.answers);
    const { response, milliseconds } = await timedGet(site.client, path);
    await koa.mirror(path, response);
    const bare = await timeOfGet(koa.client, path);
    if (turn < TURNS.warmUp) continue;
    times.rubric.push(milliseconds);
    times.bare.push(bare);
    if (!SHAARLI_TURNS.includes(turn)) continue;
    const rival = await timedGet(shaarli.client, SHAARLI_PAGES[name](turn, site));
    // PHP may report a failure with status 200.
    assert(rival.response.text.includes('/admin/logout'), `Shaarli failed on: ${name}`);
    times.shaarli.push(rival.milliseconds);
  }
  return [times.rubric, times.shaarli, times.bare].map(median);
}

export default async function benchShaarli() {
  console.log(findShaarli());
  await using site = await servedSite();
  await using shaarli = await startShaarli(site.size);
  await using koa = await startBareKoa();
  await warmUp(site);
  const rows = {};
  const missed = [];
  for (const name of Object.keys(SHAARLI_PAGES)) {
    const [rubric, rival, bare] = await medianTimes(name, { site, shaarli, koa });
    const target = targetOf(name);
    rows[name] = {
      'Rubric (ms)': round(rubric),
      'Shaarli (ms)': round(rival),
      'Bare Koa (ms)': round(bare),
      'times as fast as Shaarli': round(rival / rubric),
      target,
      'times Koa’s time': round(rubric / bare),
    };
    if (rival / rubric < target)
      missed.push(`${name}: less than ${target} times as fast as Shaarli`);
  }
  console.table(rows);
  return missed;
}
