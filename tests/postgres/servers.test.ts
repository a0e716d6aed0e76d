import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { openSite, sql } from 'rubric-cms';
import { Entries } from 'rubric-cms/plugins/rubric';
import { TEST_PASSWORD, TestClient } from 'rubric-cms/testing';
import { textOf } from '../support/markup.ts';
import { startServer } from '../support/processes.ts';
import {
  addEntry,
  listing,
  PERL_RUBRIC_DB,
  ROOT,
  readJson,
  sitesForEachTest,
  titlesAt,
} from '../support/sites.ts';

const createSite = sitesForEachTest();

async function until(isTrue) {
  while (!(await isTrue())) await setTimeout(100);
}

describe('two processes on one site', () => {
  // Notes each run of its job in a file. The first run of the job "die" ends its process.
  const PLUGIN = `import { appendFileSync, existsSync } from 'node:fs';
    export default { id: 'jobs', setup(plugin) {
      plugin.addJob('note', { run(name) {
        const file = plugin.site.dataDir + '/ran-' + name;
        const isFirst = !existsSync(file);
        appendFileSync(file, process.pid + '\\n');
        if (name === 'die' && isFirst) process.kill(process.pid, 'SIGKILL');
      } });
    } };`;
  let site;
  let servers;
  const clientOf = (server) => new TestClient(Number(new URL(server.url).port));
  const runsOf = (name) => {
    const file = join(site.dir, `data/ran-${name}`);
    return existsSync(file) ? readFileSync(file, 'utf8').trim().split('\n') : [];
  };

  beforeEach(async () => {
    site = await createSite({ files: { 'plugins/jobs/index.ts': PLUGIN } });
    await site.user('ann', { role: 'admin' });
    await site.stop();
    servers = await Promise.all([startServer(site.dir), startServer(site.dir)]);
  });
  afterEach(() => Promise.allSettled(servers.map((server) => server.stop())));

  async function inSite(work) {
    const rubric = await openSite({ directory: site.dir, environment: {} });
    return work(rubric).finally(() => rubric.close());
  }

  test('share sessions, settings, rate limits and the freshness of pages', async () => {
    const [one, two] = servers.map(clientOf);
    const guests = servers.map(clientOf);
    await one.post('/login', { user: 'ann', password: TEST_PASSWORD });
    two.cookies.set('rubric_session', one.cookies.get('rubric_session'));

    for (let turn = 1; turn <= 10; turn++) {
      await Promise.all(
        [one, two].map((client) => client.post('/post', { title: 'Note', tags: 'a' })),
      );
      for (const guest of guests) expect((await listing(guest, '/tag/a')).count).toBe(2 * turn);
    }
    await two.post('/admin/settings', { private_system: 1 });
    expect((await guests[0].get('/tag/a?format=json')).status).toBe(302);

    const guesses = [];
    for (let turn = 0; turn < 11; turn++)
      guesses.push((await guests[turn % 2].post('/login', { user: 'ann', password: 'no' })).status);
    expect(guesses).toEqual([...Array(10).fill(403), 429]);
    await two.post('/logout');
    expect((await one.get('/preferences')).status).toBe(302);
  });

  test('run each job and send each mail once', async () => {
    const names = Array.from({ length: 40 }, (_, index) => `job${index}`);
    await inSite(async ({ jobs, mail }) => {
      for (const name of names) await jobs.enqueue('note', name);
      for (let turn = 0; turn < 10; turn++)
        await mail.send({ to: 'a@example.org', template: 'verify' });
      await until(async () => (await jobs.list(1)).length === 0);
    });
    expect(names.filter((name) => runsOf(name).length !== 1)).toEqual([]);
    expect(readdirSync(join(site.dir, 'data/mail'))).toHaveLength(10);
  });

  test('take up the job of a process that dies', async () => {
    await inSite(async ({ jobs, db }) => {
      await jobs.enqueue('note', 'die');
      await until(() => runsOf('die').length === 1);
      // Spares the test the half minute in which the lease would lapse.
      await db.rows(sql`update jobs set due = due - 31`);
      await until(async () => (await jobs.list(1)).length === 0);
    });
    expect(runsOf('die').sort()).toEqual(servers.map(({ pid }) => String(pid)).sort());
  });
});

test('a lost connection gives a clear error, loses nothing, and mends without a restart', async () => {
  const site = await createSite();
  const target = new URL(site.rubric.config.database_url);
  const sockets = new Set();
  let isCut = false;
  const relay = createServer((client) => {
    if (isCut) return client.destroy();
    const upstream = connect(Number(target.port), target.hostname);
    for (const socket of [client, upstream]) sockets.add(socket.on('error', () => {}));
    client.pipe(upstream).pipe(client);
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  site.configure({
    database_url: Object.assign(new URL(target), { port: relay.address().port }).href,
  });
  await site.restart();
  const ann = await site.as('ann');
  const post = { magic_token: await ann.magicToken(), title: 'Precious' };

  isCut = true;
  for (const socket of sockets) socket.destroy();
  const refused = await ann.post('/post', post);
  expect([refused.status, textOf(refused.text)]).toEqual([
    503,
    expect.stringMatching(/cannot be reached.*Precious/),
  ]);
  expect([
    (await site.guest().get('/')).status,
    (await site.guest().get('/healthz')).status,
  ]).toEqual([503, 503]);

  isCut = false;
  expect((await ann.post('/post', post)).status).toBe(302);
  expect(await titlesAt(ann, '/')).toEqual(['Precious']);
  await site.stop();
  relay.close();
});

test('a search can use the trigram index', async () => {
  const { db } = (await createSite()).rubric;
  const search = db.dialect.keysContaining(
    { table: 'entry_texts', key: 'entry_id', column: 'words' },
    'kettle',
  );
  const plan = await db.transaction(async () => {
    await db.rows(sql`set local enable_seqscan = off`);
    return db.rows(sql`explain ${search}`);
  });
  expect(JSON.stringify(plan)).toContain('entry_texts_trigrams');
});

describe('rubric db copy', () => {
  /** A site on SQLite, and the address of an empty database. */
  async function siteToMove() {
    const spare = await createSite();
    const url = spare.rubric.config.database_url;
    await spare.rubric.db.rows(sql`drop schema public cascade; create schema public`);
    await spare.stop();
    const site = await createSite({ config: { database_url: undefined } });
    await site.command(['import', PERL_RUBRIC_DB]);
    return { site, url };
  }

  test('moves a site, which then gives the same answers and goes on counting ids', async () => {
    const { site, url } = await siteToMove();
    const deleted = await addEntry(site, 'bob', {});
    await site.rubric.instanceOf(Entries).remove([deleted]);
    const { code, stdout } = await site.command(['db', 'copy', url]);
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^entries +59$/m)]);

    await site.restart();
    expect(site.rubric.db.dialect.name).toBe('PostgreSQL');
    for (const { as, path, count, ids } of readJson(
      join(ROOT, 'tests/fixtures/rubric/queries.json'),
    )) {
      const answer = await listing(as ? await site.as(as) : site.guest(), path);
      expect([path, answer.count, answer.entries.map(({ id }) => id)]).toEqual([path, count, ids]);
    }
    expect(
      (await site.guest().post('/login', { user: 'alice', password: 'alice-secret-1' })).status,
    ).toBe(302);
    expect((await addEntry(site, 'bob', {})).id).toBe(deleted.id + 1);
    expect((await site.command(['doctor'])).code).toBe(0);
  });

  test('refuses a database that is in use, and a plugin whose tables it cannot make', async () => {
    const { site, url } = await siteToMove();
    const inUse = (await createSite()).rubric.config.database_url;
    const { stderr } = await site.command(['db', 'copy', inUse]);
    expect([stderr.includes('is not empty'), stderr.includes('ss%2Fword')]).toEqual([true, false]);
    await site.command(['plugin', 'disable', 'transfer']);
    expect((await site.command(['db', 'copy', url])).stderr).toContain(
      '“transfer” has data, but is not on',
    );
    expect(readJson(site.rubric.configFile).database_url).toBeUndefined();
  });
});
