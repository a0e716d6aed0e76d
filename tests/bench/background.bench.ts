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
import { copyOfSite, serve, USERS } from './sites.ts';

const MAX_RATIO = 5;
const WARM_UP = scaled(400, 20);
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
    // The server would otherwise do the new blog's waiting jobs, and write the files itself.
    await runRubric(dir, ['tasks', 'run']);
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

async function measure(copy, work) {
  await using site = await serve(copy);
  await site.answers.check(site.client);
  await pageTimes(site, WARM_UP);
  const before = await pageTimes(site, IDLE_REQUESTS);
  const during = await pageTimesDuring(site, work);
  const after = await pageTimes(site, IDLE_REQUESTS);
  return { during, idle: percentile([...before, ...after], 0.99), busy: percentile(during, 0.99) };
}

export default async function benchBackground() {
  const rows = {};
  const missed = [];
  for (const [name, prepare] of Object.entries(WORK)) {
    await using copy = await copyOfSite();
    const work = await prepare(copy.dir).catch((error) => {
      if (!error.stderr) throw error;
      missed.push(`${name}: not measured, since rubric said: ${error.stderr.split('\n')[0]}`);
    });
    if (!work) continue;
    const { during, idle, busy } = await measure(copy, work);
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
