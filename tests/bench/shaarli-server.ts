// Debian's Shaarli, served by PHP's own server from a temporary folder. The installation is only read.

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TEST_PASSWORD, TestClient } from 'rubric-cms/testing';
import { hasRanks, isPrivate, mentions, PAGE_SIZE } from './answers.ts';
import { inventEntries, tagName, word } from './collection.ts';
import { runProgram, startListener, temporaryFolder } from './resources.ts';

const INSTALLED = '/usr/share/shaarli';
const LINKED = ['application', 'inc', 'plugins', 'tpl', 'shaarli_version.php'];
const LOGIN = 'ann';

/** Shaarli has no setting for either of these, so its two entry scripts are copied with a change. */
const CHANGES = {
  'index.php': ['new ConfigManager()', "new ConfigManager('data/config')"],
  'init.php': ["ini_set('memory_limit', '128M')", "ini_set('memory_limit', '-1')"],
};

const SALT = 'bench';
const CONFIG = {
  credentials: {
    login: LOGIN,
    salt: SALT,
    hash: createHash('sha1').update(`${TEST_PASSWORD}${LOGIN}${SALT}`).digest('hex'),
  },
  general: {
    title: 'Bench',
    timezone: 'UTC',
    links_per_page: PAGE_SIZE,
    retrieve_description: false,
  },
  updates: { check_updates: false },
  thumbnails: { mode: 'none' },
  resource: {
    data_dir: 'data',
    config: 'data/config.php',
    datastore: 'data/datastore.php',
    ban_file: 'data/ipbans.php',
    updates: 'data/updates.txt',
    log: 'data/log.txt',
    update_check: 'data/lastupdatecheck.txt',
    history: 'data/history.php',
    raintpl_tmp: 'tmp/',
    thumbnails_cache: 'cache',
    page_cache: 'pagecache',
  },
};

/** Shaarli's permalinks have six characters. */
export const shortUrlOf = (id) => id.toString(36).padStart(6, '_');

/** Gives the versions, or says what to install. */
export function findShaarli() {
  const php = spawnSync('php', ['--version'], { encoding: 'utf8' }).stdout ?? '';
  if (!php.includes('OPcache') || !existsSync(join(INSTALLED, 'index.php')))
    throw new Error('Install Shaarli and PHP: apt-get install shaarli php-cli php-opcache');
  const [version] = /[\d.]+/.exec(readFileSync(join(INSTALLED, 'shaarli_version.php'), 'utf8'));
  return `Shaarli ${version}, ${/PHP [\d.]+/.exec(php)}`;
}

function install(dir) {
  for (const name of ['data', 'tmp', 'cache', 'pagecache', 'sessions']) mkdirSync(join(dir, name));
  for (const name of LINKED) symlinkSync(join(INSTALLED, name), join(dir, name));
  for (const [name, [from, to]] of Object.entries(CHANGES)) {
    const source = readFileSync(join(INSTALLED, name), 'utf8');
    assert(source.includes(from), `This Shaarli’s ${name} has no ${from}.`);
    writeFileSync(join(dir, name), source.replace(from, to));
  }
  writeFileSync(join(dir, 'data/config.json.php'), `<?php /*${JSON.stringify(CONFIG)}*/ ?>`);
}

async function fill(dir, size) {
  const lines = inventEntries(size).map((entry, index) => {
    const { uri: url, title, description, created } = entry;
    const tags = entry.tags.map(({ name }) => name).filter((name) => name !== '@private');
    const ids = { id: index + 1, shorturl: shortUrlOf(index + 1) };
    const fields = { ...ids, url, title, description, created, tags, private: isPrivate(entry) };
    return JSON.stringify(fields);
  });
  writeFileSync(join(dir, 'bookmarks.jsonl'), [...lines].join('\n'));
  const script = join(import.meta.dirname, 'shaarli-fill.php');
  await runProgram('php', ['-d', 'memory_limit=-1', script], dir);
}

async function logIn(client) {
  const [, token] = /name="token" value="(\w+)"/.exec((await client.get('/login')).text);
  const { status } = await client.send('/login', {
    method: 'POST',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: new URLSearchParams({ login: LOGIN, password: TEST_PASSWORD, token }).toString(),
  });
  assert.equal(status, 302, 'Shaarli refused the login.');
}

/** Shaarli has one user, who sees every entry. */
async function checkAnswers(client, size) {
  const listings = {
    '/': () => true,
    [`/?searchtags=${tagName(0)}+${tagName(5)}`]: (entry) => hasRanks(entry, 0, 5),
    [`/?searchterm=${word(30)}`]: (entry) => mentions(entry, word(30)),
  };
  const entries = [...inventEntries(size)];
  for (const [path, matches] of Object.entries(listings)) {
    const expected = entries.filter(matches).reverse();
    const { text } = await client.get(path);
    const [, count] = (path === '/' ? /(\d+)<\/span> shaares/ : /(\d+) results?/).exec(text) ?? [];
    const titles = [...text.matchAll(/"linklist-link">(.*)/g)].map(([, html]) =>
      html.replaceAll(/<.*?>/g, ''),
    );
    assert.deepEqual(
      [path, Number(count ?? 0), titles],
      [path, expected.length, expected.slice(0, PAGE_SIZE).map(({ title }) => title)],
    );
  }
}

/** Gives a client that is logged in, once Shaarli's answers have been checked. */
export async function startShaarli(size) {
  await using stack = new AsyncDisposableStack();
  const { dir } = stack.use(temporaryFolder());
  install(dir);
  await fill(dir, size);
  const settings = [
    'opcache.enable_cli=1',
    'max_execution_time=120',
    `session.save_path=${join(dir, 'sessions')}`,
  ];
  const args = [...settings.flatMap((setting) => ['-d', setting]), '-S', '127.0.0.1:0'];
  const client = new TestClient(stack.use(await startListener('php', args, dir)).port);
  await logIn(client);
  await checkAnswers(client, size);
  const owned = stack.move();
  return { client, [Symbol.asyncDispose]: () => owned.disposeAsync() };
}
