// The p99 of the everyday pages while a command works on the same site, against their p99 just
// before and just after it.

import assert from 'node:assert/strict';
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { writeBookmarkFile } from './bookmark-file.ts';
import { inventEntries, tagName } from './collection.ts';
import { percentile, round } from './measuring.ts';
import { EVERYDAY_PAGES, mixedPath, timeOfGet } from './requests.ts';
import { runRubric } from './resources.ts';
import { scaled } from './scale.ts';
import { servedSite, USERS } from './sites.ts';

const MAX_RATIO = 5;
const IDLE_REQUESTS = scaled(600, 40);
const MAX_REQUESTS = 1_000_000;

/** Each prepares its work, and gives the command with a check that the work was done. */
const WORK = {
  async Backup(dir) {
    const file = join(dir, 'backup.tar.gz');
    return { args: ['backup', file], isDone: () => statSync(file).size > 0 };
  },
  async Rebuild(dir) {
    await runRubric(dir, ['blog', 'add', 'bench', '--user', USERS[0], '--tags', tagName(0)]);
    rmSync(join(dir, 'data/sites/bench'), { recursive: true });
    return { args: ['rebuild', '--json'], isDone: (output) => JSON.parse(output).written > 0 };
  },
  async Import(dir) {
    const count = scaled(25_000, 100);
    const entries = inventEntries(count, 2).map((entry, index) => ({
      ...entry,
      uri: `https://imported.example/${index}`,
    }));
    return {
      args: ['import', writeBookmarkFile(dir, entries), '--user', USERS[1], '--json'],
      isDone: (output) => JSON.parse(output).created === count,
    };
  },
};

async function pageTimes(site, limit, isOver = () => false) {
  const times = [];
  while (times.length < limit && !isOver()) {
    times.push(await timeOfGet(site.client, mixedPath(EVERYDAY_PAGES, times.length, site)));
  }
  return times;
}

async function pageTimesDuring(site, { args, isDone }) {
  await using command = runRubric(site.dir, args);
  let isOver = false;
  const end = () => {
    isOver = true;
  };
  command.then(end, end);
  const times = await pageTimes(site, MAX_REQUESTS, () => isOver);
  assert(isDone((await command).stdout), `rubric ${args[0]} did not do its work.`);
  return times;
}

export default async function benchBackground() {
  await using site = await servedSite();
  await pageTimes(site, IDLE_REQUESTS);
  const rows = {};
  const missed = [];
  for (const [name, prepare] of Object.entries(WORK)) {
    const work = await prepare(site.dir).catch((error) => {
      if (!error.stderr) throw error;
      missed.push(`${name}: not measured, since rubric said: ${error.stderr.split('\n')[0]}`);
    });
    if (!work) continue;
    const before = await pageTimes(site, IDLE_REQUESTS);
    const during = await pageTimesDuring(site, work);
    const after = await pageTimes(site, IDLE_REQUESTS);
    const [idle, busy] = [[...before, ...after], during].map((times) => percentile(times, 0.99));
    rows[name] = {
      requests: during.length,
      'idle p99 (ms)': round(idle),
      'p99 (ms)': round(busy),
      'slowest (ms)': round(percentile(during, 1)),
      ratio: round(busy / idle),
    };
    if (busy / idle > MAX_RATIO)
      missed.push(`${name}: p99 is more than ${MAX_RATIO} times the idle`);
  }
  console.table(rows);
  return missed;
}
