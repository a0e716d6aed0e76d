import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { sql } from 'rubric-cms';
import {
  addEntry,
  createPerlRubricSite,
  listing,
  PERL_RUBRIC_DB,
  ROOT,
  readJson,
  sitesForEachTest,
} from '../../support/sites.ts';
import { countsOf, entriesOf, importByCommand } from './importing.ts';

const dataset = readJson(join(ROOT, 'tests/fixtures/rubric/dataset.json'));
const TOTAL = dataset.entries.length;
const NOTHING = { read: TOTAL, created: 0, updated: 0, unchanged: 0, skipped: 0 };

const newSite = sitesForEachTest();
const rowsOf = (site, statement) => site.rubric.db.rows(sql.raw(statement));
const logIn = (site, user, password) => site.guest().post('/login', { user, password });

/** A copy of the database, changed by these statements. */
function alteredCopy(site, statements) {
  const path = site.write('old.db', readFileSync(PERL_RUBRIC_DB));
  new Sqlite(path).exec(statements).close();
  return path;
}

describe('a database of the Perl Rubric', () => {
  let site;
  beforeAll(async () => {
    site = await createPerlRubricSite();
  });
  afterAll(() => site.close());

  test.each(['alice', 'bob', 'carol'])(
    'is exported for %s with the same ids, texts, tags and times',
    async (name) => {
      const { stdout } = await site.command(['export', '--user', name, '--format', 'json']);
      const expected = dataset.entries.filter(({ user }) => user === name);
      expect(JSON.parse(stdout)).toEqual({
        entries: expected.map((entry) => ({ ...entry, status: 'published' })),
      });
    },
  );

  test('gives a user without entries an empty export', async () => {
    const { stdout } = await site.command(['export', '--user', 'dave']);
    expect(JSON.parse(stdout)).toEqual({ entries: [] });
  });

  test('keeps every link and its hash', async () => {
    const old = new Sqlite(PERL_RUBRIC_DB, { readonly: true });
    const links = old
      .prepare('select entries.id, uri, md5 from entries join links on links.id = link order by 1')
      .all();
    old.close();
    expect(
      await rowsOf(site, `select id, uri, uri_hash as md5 from entries where uri <> '' order by 1`),
    ).toEqual(links);
  });

  test('keeps each account’s address, age and verification', async () => {
    for (const { username, email, verified, created } of dataset.users) {
      expect(await site.rubric.users.byName(username)).toMatchObject({
        email,
        verified,
        role: 'author',
        created: Date.parse(created) / 1000,
      });
    }
  });

  test('wraps an old password in scrypt, and replaces it at the first login', async () => {
    const { id } = await site.rubric.users.byName('alice');
    const stored = async () =>
      (await rowsOf(site, `select hash from passwords where user_id = ${id}`))[0].hash;
    expect(await stored()).toMatch(/^scrypt-md5\$/);
    expect(await stored()).not.toContain(hash('md5', 'alice-secret-1'));

    expect((await logIn(site, 'alice', hash('md5', 'alice-secret-1'))).status).toBe(403);
    expect((await logIn(site, 'alice', 'alice-secret-1')).location).toBe('/');
    expect(await stored()).toMatch(/^scrypt\$/);
    expect((await logIn(site, 'alice', 'alice-secret-1')).location).toBe('/');
  });

  test('keeps a verification link that was mailed before the move', async () => {
    const link = `/verify/dave/${dataset.users.at(-1).verification_code}`;
    expect((await logIn(site, 'dave', 'dave-secret-1')).status).toBe(403);
    expect((await site.guest().get(link)).status).toBe(200);
    await site.guest().post(link);
    expect((await logIn(site, 'dave', 'dave-secret-1')).location).toBe('/');
  });

  test('adds nothing the second time, and keeps a later edit', async () => {
    const bob = await site.as('bob');
    await bob.post('/post', { entryid: 2, title: 'Edited', uri: 'http://example.org/moved' });
    const report = await importByCommand(site, PERL_RUBRIC_DB);
    expect(report).toEqual({ format: 'rubric', ...NOTHING, unchanged: TOTAL, warnings: [] });
    expect((await entriesOf(site, 'bob'))[0]).toMatchObject({ id: 2, title: 'Edited' });
    expect(await rowsOf(site, 'select name from users')).toHaveLength(dataset.users.length);
  });

  test.each([
    [['export', '--user', 'nobody'], 'nobody'],
    [['export', '--user', 'alice', '--format', 'pdf'], 'There is no export format “pdf”'],
    [['export'], '--user'],
    [['import', 'absent.db'], 'absent.db'],
  ])('refuses the command %j by naming the cause', async (args, cause) => {
    const stderr = expect.stringContaining(cause);
    expect(await site.command(args)).toEqual({ code: 1, stdout: '', stderr });
  });
});

test('a dry run reports what an import then does, and changes nothing', async () => {
  const site = await newSite();
  const rehearsal = await importByCommand(site, PERL_RUBRIC_DB, '--dry-run');
  expect(await rowsOf(site, 'select id from users union select id from entries')).toEqual([]);
  expect(rehearsal).toEqual({ format: 'rubric', ...NOTHING, created: TOTAL, warnings: [] });
  expect(await importByCommand(site, PERL_RUBRIC_DB)).toEqual(rehearsal);
});

test('a site that has entries keeps them, and says that the imported ones have new ids', async () => {
  const site = await newSite();
  await addEntry(site, 'zoe', { title: 'Here first' });
  const rehearsal = await importByCommand(site, PERL_RUBRIC_DB, '--dry-run');
  const report = await importByCommand(site, PERL_RUBRIC_DB);
  expect(report).toMatchObject({ created: TOTAL, warnings: [expect.stringContaining('new ids')] });
  expect(rehearsal).toEqual(report);
  expect(await entriesOf(site, 'zoe')).toMatchObject([{ id: 1, title: 'Here first' }]);
  expect((await entriesOf(site, 'alice'))[0]).toMatchObject({ ...dataset.entries[0], id: 2 });
});

test('a stranger who has taken an old user’s name does not get their entries', async () => {
  const site = await newSite();
  await site.user('alice', { email: 'stranger@example.net' });
  await site.user('bob');
  const { warnings } = await importByCommand(site, PERL_RUBRIC_DB);
  expect(warnings).toEqual([expect.stringContaining('that user is now “alice-2”')]);
  expect(await entriesOf(site, 'alice')).toEqual([]);
  expect((await entriesOf(site, 'alice-2'))[0].id).toBe(1);
  expect((await entriesOf(site, 'bob'))[0].id).toBe(2);
  expect((await importByCommand(site, PERL_RUBRIC_DB)).unchanged).toBe(TOTAL);
});

test('names that are not valid, or differ only in case, become accounts of their own', async () => {
  const site = await newSite();
  const renames = { bob: 'ALICE', carol: 'carol/x y', dave: '' };
  const statements = Object.entries(renames).flatMap(([from, to]) =>
    ['users', 'entries'].map(
      (t) => `update ${t} set username = '${to}' where username = '${from}'`,
    ),
  );
  const path = alteredCopy(site, statements.join(';'));
  expect(await importByCommand(site, path)).toMatchObject({ created: TOTAL });
  const names = (await rowsOf(site, 'select name from users order by id')).map(({ name }) => name);
  expect(names).toEqual(['alice', 'ALICE-2', 'carol_x_y', 'user']);
  expect((await logIn(site, 'ALICE-2', 'bob-secret-1')).location).toBe('/');
  expect((await importByCommand(site, path)).unchanged).toBe(TOTAL);
});

test('garbled tags, orphan rows and unsafe links are each dealt with and reported', async () => {
  const site = await newSite();
  const path = alteredCopy(
    site,
    `update entrytags set tag = 'cafÃ©' where tag = 'café';
     update entries set link = 999 where id = 2;
     update entries set username = 'gone' where id = 4;
     update entries set created = 'soon', title = 1984 where id = 3;
     insert into entrytags (entry, tag) values (999, 'orphan');
     update links set uri = 'javascript:alert(1)' where uri = 'http://example.com/perl/intro';`,
  );
  const report = await importByCommand(site, path);
  expect(countsOf(report)).toEqual({ ...NOTHING, created: TOTAL - 1, skipped: 1 });
  expect(report.warnings.toSorted()).toEqual([
    expect.stringMatching(/^entry 12 .*“café” was repaired/),
    expect.stringMatching(/^entry 2 .*now a note/),
    expect.stringMatching(/^entry 3 \(1984\).*“soon”/),
    expect.stringMatching(/^entry 4 .*Skipped.*“gone”/),
  ]);
  expect((await listing(site.guest(), '/tag/caf%C3%A9')).entries).toMatchObject([{ id: 12 }]);
  expect((await entriesOf(site, 'alice'))[0].uri).toBe('javascript:alert(1)');
  expect((await site.guest().get('/entry/1')).text).not.toContain('href="javascript:');
});

test('a file that is damaged, too old or another program’s changes nothing', async () => {
  const site = await newSite();
  const whole = readFileSync(PERL_RUBRIC_DB);
  const files = [
    [() => site.write('cut.db', whole.subarray(0, 20_000)), 'not a sound'],
    [() => site.write('holed.db', Buffer.from(whole).fill(255, 20_480, 24_576)), 'not a sound'],
    [() => alteredCopy(site, 'update rubric set schema_version = 9'), 'schema version 9'],
    [() => alteredCopy(site, 'drop table entrytags'), 'entrytags'],
  ];
  for (const [write, cause] of files) {
    const stderr = expect.stringContaining(cause);
    expect(await site.command(['import', write()])).toEqual({ code: 1, stdout: '', stderr });
  }
  expect(await rowsOf(site, 'select id from users union select id from entries')).toEqual([]);
});
