// Imports 100,000 bookmarks by command, and compares that with plain prepared inserts of the very
// same rows into the same tables and indexes. A second import then runs beside a server that is saving.

import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import Sqlite from 'better-sqlite3';
import { createTestSite, TestClient } from 'rubric-cms/testing';
import { LAUNCHER, startServer } from '../support/processes.ts';
import { inventEntries } from './collection.ts';
import { median, millisecondsOf, round } from './measuring.ts';

const SIZE = Number(process.env.IMPORT_SIZE ?? 100_000);
const TARGETS = { ratio: 4, megabytes: 500 };
/** All that an import writes, parents first. */
const TABLES = ['entries', 'entry_tags', 'entry_texts', 'entry_counts', 'imported_records'];
const USAGE_REPORTER =
  'data:text/javascript,process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())))';

const databaseOf = (site) => join(site.dir, 'data/site.db');

function bookmarkFile(count) {
  const items = inventEntries(count).map(({ uri, title, description, tags, created }) => {
    const names = tags.map(({ name }) => name).filter((name) => name !== '@private');
    const isPrivate = Number(names.length < tags.length);
    return `<DT><A HREF="${uri}" ADD_DATE="${created}" PRIVATE="${isPrivate}" TAGS="${names}">${title}</A>\n<DD>${description}\n`;
  });
  return `<!DOCTYPE NETSCAPE-Bookmark-file-1>\n<DL><p>\n${[...items].join('')}</DL><p>\n`;
}

/** From the start of the process to its end. */
async function importByCommand(site, path) {
  const args = ['--import', USAGE_REPORTER, LAUNCHER, 'import', path, '--user', 'ann', '--json'];
  let output;
  const milliseconds = await millisecondsOf(async () => {
    output = await promisify(execFile)(process.execPath, args, {
      cwd: site.dir,
      maxBuffer: 2 ** 28,
    });
  });
  const usage = JSON.parse(output.stderr.trim().split('\n').at(-1));
  const cpuSeconds = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  return {
    milliseconds,
    cpuSeconds,
    megabytes: usage.maxRSS / 1024,
    report: JSON.parse(output.stdout),
  };
}

/** In one transaction, from rows that are ready in memory, which is the best case for the database. */
async function insertPlainly(from, to) {
  const source = new Sqlite(databaseOf(from), { readonly: true });
  const target = new Sqlite(databaseOf(to));
  target.pragma('synchronous = full');
  const work = TABLES.map((table) => {
    const rows = source.prepare(`select * from ${table}`).raw().all();
    return {
      rows,
      insert: target.prepare(`insert into ${table} values (${rows[0].map(() => '?')})`),
    };
  });
  source.close();
  const before = process.cpuUsage();
  const milliseconds = await millisecondsOf(() => {
    target.transaction(() => {
      for (const { rows, insert } of work) for (const row of rows) insert.run(row);
    })();
    target.close();
  });
  const { user, system } = process.cpuUsage(before);
  return { milliseconds, cpuSeconds: (user + system) / 1e6 };
}

/** How long each save by the form takes while another process imports. */
async function saveDuringImport(site, cookies, path) {
  const server = await startServer(site.dir);
  try {
    const client = new TestClient(Number(new URL(server.url).port));
    for (const [name, value] of cookies) client.cookies.set(name, value);
    const magic_token = await client.magicToken();
    let isImporting = true;
    const importing = importByCommand(site, path).finally(() => {
      isImporting = false;
    });
    const waits = [];
    const save = async () =>
      assert.equal((await client.post('/post', { title: 'Meanwhile', magic_token })).status, 302);
    while (isImporting) {
      waits.push(await millisecondsOf(save));
      await setTimeout(100);
    }
    await importing;
    return waits;
  } finally {
    await server.stop();
  }
}

export default async function run() {
  const sites = [];
  let cookies;
  while (sites.length < 3) {
    const site = await createTestSite({ config: { log_level: 'warn' } });
    ({ cookies } = await site.as('ann'));
    await site.stop();
    sites.push(site);
  }
  const [full, plain, busy] = sites;
  try {
    const path = full.write('bookmarks.html', bookmarkFile(SIZE));
    const { milliseconds, cpuSeconds, megabytes, report } = await importByCommand(full, path);
    assert.deepEqual([report.read, report.created > SIZE * 0.95], [SIZE, true]);
    const baseline = await insertPlainly(full, plain);
    const ratio = milliseconds / baseline.milliseconds;
    console.table({
      Bookmarks: SIZE,
      'File, MB': round(statSync(path).size / 1024 ** 2),
      'Import, s': round(milliseconds / 1000),
      'Plain inserts, s': round(baseline.milliseconds / 1000),
      Ratio: round(ratio),
      // On a busy machine, this one is the steadier.
      'Ratio of processor time': round(cpuSeconds / baseline.cpuSeconds),
      'Import’s processor time, s': round(cpuSeconds),
      'Peak memory, MB': round(megabytes),
    });

    const waits = await saveDuringImport(
      busy,
      cookies,
      busy.write('part.html', bookmarkFile(SIZE / 4)),
    );
    console.table({
      'Saves during an import': waits.length,
      'Their median, ms': round(median(waits)),
      'The slowest, ms': round(Math.max(...waits)),
    });
    return [
      ratio > TARGETS.ratio && `The import took ${round(ratio)} times what plain inserts take.`,
      megabytes >= TARGETS.megabytes && `The import needed ${round(megabytes)} MB.`,
    ].filter(Boolean);
  } finally {
    await Promise.all(sites.map((site) => site.close()));
  }
}
