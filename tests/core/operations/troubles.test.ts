import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { definePlugin, openSite, sql } from 'rubric-cms';
import { textOf } from '../../support/markup.ts';
import {
  addEntry,
  page,
  sitesForEachTest,
  testOnSqlite,
  titlesAt,
  withPlugin,
} from '../../support/sites.ts';

const createSite = sitesForEachTest();

test('while another process holds the database, pages are served, a save says so and keeps its text, and then works', async () => {
  const site = await createSite({ config: { database_timeout: 0.2 } });
  await addEntry(site, 'ann', { title: 'Old' });
  const ann = await site.as('ann');
  const post = { magic_token: await ann.magicToken(), title: 'New', body: 'Precious' };
  const other = await openSite({ directory: site.dir, environment: {} });

  await other.db.transaction(async () => {
    expect(await titlesAt(ann, '/')).toEqual(['Old']);
    const { status, text } = await ann.post('/post', post);
    expect([status, textOf(text)]).toEqual([
      503,
      expect.stringMatching(/The database is locked.*Precious/),
    ]);
  });
  await other.close();
  expect((await ann.post('/post', post)).status).toBe(302);
  expect(await titlesAt(ann, '/')).toEqual(['New', 'Old']);
});

testOnSqlite(
  'a full disk gives a clear error, loses nothing, and passes without a restart',
  async () => {
    const site = await createSite();
    const { db } = site.rubric;
    await addEntry(site, 'ann', { title: 'Old' });
    const ann = await site.as('ann');
    const post = {
      magic_token: await ann.magicToken(),
      title: 'New',
      body: 'Precious '.repeat(50_000),
    };

    // With no room to grow, SQLite fails exactly as it does on a full disk.
    await db.rows(sql`pragma max_page_count = 1`);
    const { status, text } = await ann.post('/post', post);
    expect([status, text.includes('disk is full'), text.includes(post.body)]).toEqual([
      503,
      true,
      true,
    ]);
    expect(await titlesAt(ann, '/')).toEqual(['Old']);

    await db.rows(sql`pragma max_page_count = 1000000`);
    expect((await ann.post('/post', post)).status).toBe(302);
    expect([await titlesAt(ann, '/'), await db.engine.check()]).toEqual([['New', 'Old'], []]);
  },
);

test('stopping finishes the requests in hand', async () => {
  const [started, mayFinish] = [Promise.withResolvers(), Promise.withResolvers()];
  async function slow(app) {
    started.resolve();
    await mayFinish.promise;
    return `${await app.site.users.count()} users`;
  }
  const site = await createSite(withPlugin((plugin) => plugin.addRunMode(page('slow', slow))));
  const answer = site.guest().get('/slow');
  await started.promise;
  const stopping = site.stop();
  await new Promise((resolve) => setTimeout(resolve, 50));
  mayFinish.resolve();
  await stopping;
  expect((await answer).text).toBe('0 users');
});

describe('upgrades', () => {
  const addTable = (name) => (db) => db.schema.createTable(name).addColumn('x', 'text').execute();

  testOnSqlite('a copy of the database is kept before a migration changes it', async () => {
    const plugin = definePlugin({ id: 'probe', migrations: [addTable('one')], setup() {} });
    const site = await createSite({ plugins: [plugin] });
    plugin.migrations.push(addTable('two'));
    await site.restart();

    const folder = join(site.dir, 'data/backups');
    expect(readdirSync(folder)).toEqual([expect.stringMatching(/^before-upgrade-\d+-probe-1.db$/)]);
    const copy = new Sqlite(join(folder, readdirSync(folder)[0]));
    expect(
      copy.prepare("select name from sqlite_schema where name in ('one', 'two')").pluck().all(),
    ).toEqual(['one']);
    copy.close();
  });

  test('of several processes that start at once, one migrates', async () => {
    const site = await createSite();
    let runs = 0;
    const count = async () => void runs++;
    const plugins = [
      definePlugin({ id: 'probe', migrations: [addTable('one'), count], setup() {} }),
    ];
    const opened = await Promise.all(
      [1, 2, 3].map(() => openSite({ directory: site.dir, environment: {}, plugins })),
    );
    await Promise.all(opened.map((each) => each.close()));
    expect([runs, await site.activity()]).toEqual([1, []]);
  });

  test.each(['core', 'rubric'])(
    'a database whose %s schema is newer is refused untouched',
    async (owner) => {
      const site = await createSite();
      await site.rubric.db.rows(
        sql`update schema_versions set version = 99 where owner = ${owner}`,
      );
      await site.stop();
      const files = () =>
        readdirSync(join(site.dir, 'data')).map((name) => [
          name,
          readFileSync(join(site.dir, 'data', name), 'latin1'),
        ]);
      const before = files();
      await expect(site.restart()).rejects.toThrow(`schema version 99 of “${owner}”`);
      expect(files()).toEqual(before);
    },
  );
});
