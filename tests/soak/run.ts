// `npm run soak [ROUNDS] [SEED]`: kills the server and its commands at a random moment during saves,
// an import and a rebuild. After each kill the site must be sound and must have every acknowledged save.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { globSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { createTestSite, TestClient } from 'rubric-cms/testing';
import { inventEntries, seededRandom } from '../bench/collection.ts';
import { freePort, LAUNCHER, startServer } from '../support/processes.ts';

const rounds = Number(process.argv[2] ?? 50);
const seed = Number(process.argv[3] ?? Date.now() % 1_000_000);
const random = seededRandom(seed);
const IMPORT_SIZE = 4000;
const LAST_BYTES = { html: /<\/html>\s*$/, xml: /<\/(feed|rsd|rss|urlset|sitemapindex)>\s*$/ };

// Every process must have the same address, since a new one changes every page of the blog.
const port = await freePort();
const site = await createTestSite({
  config: { log_level: 'warn', uri_root: `http://127.0.0.1:${port}` },
});
const { cookies } = await site.as('ann');
await site.command(['blog', 'add', 'news', '--user', 'ann', '--tags', 'news']);
await site.stop();

const blogFolder = join(site.dir, 'data/sites/news');
const acknowledged = new Set();
const cutShort = { import: 0, rebuild: 0 };

function startCommand(...args) {
  const child = spawn(process.execPath, [LAUNCHER, ...args], { cwd: site.dir, stdio: 'ignore' });
  return { name: args[0], child, exit: once(child, 'exit') };
}

function inDatabase(work) {
  const db = new Sqlite(join(site.dir, 'data/site.db'));
  try {
    return work(db);
  } finally {
    db.close();
  }
}

function writeImportFile(round) {
  const links = [...inventEntries(IMPORT_SIZE, round + 1)].map(
    ({ title }, index) =>
      `<DT><A HREF="https://example.test/${round}/${index}" TAGS="imported">${title}</A>`,
  );
  return site.write(
    'import.html',
    `<!DOCTYPE NETSCAPE-Bookmark-file-1>\n<DL>\n${links.join('\n')}\n</DL>`,
  );
}

async function saveUntilKilled(client, magic_token, writer) {
  for (let turn = 0; turn < 10_000; turn++) {
    const title = `${writer} ${turn}`;
    const tags = random() < 0.3 ? 'news a' : 'b @private';
    const answer = await client
      .post('/post', { magic_token, title, tags, body: title.repeat(200) })
      .catch(() => undefined);
    if (!answer) return;
    assert.equal(answer.status, 302);
    acknowledged.add(title);
    await setTimeout(random() * 40);
  }
}

/** The clock starts once the import has stored something, since starting Node takes longest. */
async function untilImporting(round, { child }) {
  const hasBegun = (db) =>
    db.prepare('select 1 from entry_texts_trigrams(?) limit 1').get(`"example.test/${round}/"`);
  while (child.exitCode === null && !inDatabase(hasBegun)) await setTimeout(20);
}

async function killDuringWork(round) {
  const server = await startServer(site.dir, { args: ['--port', String(port)] });
  const client = new TestClient(port);
  for (const [name, value] of cookies) client.cookies.set(name, value);
  const token = await client.magicToken();

  const commands = [
    startCommand('import', writeImportFile(round), '--user', 'ann'),
    startCommand('rebuild'),
  ];
  const writers = [1, 2].map((writer) =>
    saveUntilKilled(client, token, `Round ${round}.${writer}`),
  );
  try {
    await untilImporting(round, commands[0]);
    await setTimeout(random() ** 2 * 1500);
  } finally {
    for (const { child } of commands) child.kill('SIGKILL');
    await server.stop('SIGKILL');
  }
  for (const { name, exit } of commands) {
    const [code, signal] = await exit;
    assert.ok(signal === 'SIGKILL' || code === 0, `${name} failed`);
    if (signal) cutShort[name] += 1;
  }
  await Promise.all(writers);
}

function publishedFiles() {
  const names = globSync('**/*', { cwd: blogFolder }).filter((name) =>
    statSync(join(blogFolder, name)).isFile(),
  );
  return new Map(names.sort().map((name) => [name, readFileSync(join(blogFolder, name), 'utf8')]));
}

async function checkAfterKill() {
  for (const [name, content] of publishedFiles()) {
    assert.match(content, LAST_BYTES[name.split('.').at(-1)] ?? /\S/, `${name} is half written`);
  }
  const stored = inDatabase((db) => {
    db.exec(
      "insert into entry_texts_trigrams (entry_texts_trigrams, rank) values ('integrity-check', 1)",
    );
    // Spares the wait for the leases of the dead to lapse.
    db.exec('delete from locks; update jobs set due = 1 where due is not null');
    return new Set(
      db.prepare("select title from entries where title like 'Round %'").pluck().all(),
    );
  });
  assert.deepEqual([...acknowledged.difference(stored)], [], 'Acknowledged saves are lost');
  const doctor = await site.command(['doctor']);
  assert.equal(doctor.code, 0, doctor.stdout);

  // What the stored jobs publish by themselves must be all that a full rebuild would.
  await site.command(['tasks', 'run']);
  const { written, removed } = JSON.parse((await site.command(['rebuild', '--json'])).stdout);
  assert.deepEqual({ written, removed }, { written: 0, removed: 0 }, 'The blog was left stale');
}

console.log(`${rounds} rounds, seed ${seed}`);
try {
  for (let round = 0; round < rounds; round++) {
    await killDuringWork(round);
    await checkAfterKill();
  }
  const finished = JSON.parse(
    (await site.command(['import', 'import.html', '--user', 'ann', '--json'])).stdout,
  );
  assert.equal(finished.created + finished.unchanged, IMPORT_SIZE);
  console.log(
    `Sound after ${rounds} kills, with all ${acknowledged.size} acknowledged saves. ` +
      `${cutShort.import} imports and ${cutShort.rebuild} rebuild commands were cut short.`,
  );
} finally {
  await site.close();
}
