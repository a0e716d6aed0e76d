import { join } from 'node:path';
import { createTestSite } from 'rubric-cms/testing';
import { DatabaseReader } from '../../plugins/bouquet/databases/reader.ts';
import { runSqlite } from '../plugins/bouquet/databases.ts';
import { csvAt, open, searchPath } from '../plugins/bouquet/screens.ts';
import { addEntry } from '../support/sites.ts';
import { letters, limitOf } from './table.ts';

let site;
let admin;
let database;
beforeAll(async () => {
  site = await createTestSite({ config: { bouquet_output_dir: 'out' } });
  admin = await site.admin();
  database = join(site.dir, 'wines.db');
  runSqlite(database, 'create table wine (name text)');
});
afterAll(() => site.close());

const pathOf = (values) => searchPath('/bouquet', 'entries', values);

test('a value that is searched for has a length', async () => {
  const limit = limitOf('Value that is searched for');
  const search = (length) => open(admin, pathOf({ title: letters(length) }));
  expect((await search(limit)).status).toBe(200);
  expect((await search(limit + 1)).alert).toContain(limit.toLocaleString('en'));
});

test.each([
  ['Value shown in a list of rows', 2],
  ['Value shown in a single row', 1],
])('%s is cut, and is whole in a download', async (name, rows) => {
  const limit = limitOf(name);
  for (const length of [limit, limit + 1]) {
    const title = `Length ${length}`;
    const body = letters(length);
    for (let row = 0; row < rows; row++) await addEntry(site, 'admin', { title, body });
    const [shown] = (await open(admin, pathOf({ title }))).column('body');
    expect(shown.split(/\s/)[0]).toBe(length > limit ? `${letters(limit)}…` : body);
    expect((await csvAt(admin, pathOf({ title })))[1]).toContain(body);
  }
});

test('a generated plugin’s id has a length', async () => {
  const limit = limitOf('Id of a generated plugin');
  const generate = (length) => site.command(['bouquet', database, '--module', letters(length)]);
  expect((await generate(limit + 1)).stderr).toContain(`at most ${limit} characters`);
  expect((await generate(limit)).code).toBe(0);
});

test('a search waits while the most are running', async () => {
  const limit = limitOf('Searches at one time');
  const [full, gate] = [Promise.withResolvers(), Promise.withResolvers()];
  let started = 0;
  const work = () => {
    if (++started === limit) full.resolve();
    return gate.promise;
  };
  const reader = site.rubric.instanceOf(DatabaseReader);
  const read = (seconds) => reader.read({ kind: 'sqlite', location: database }, seconds, work);
  const running = Array.from({ length: limit }, () => read(60));
  await full.promise;

  // A search that began now would at once be out of time, and so would end first.
  const waiting = read(0);
  expect(await Promise.race([waiting, site.guest().get('/login')])).toMatchObject({ status: 200 });
  gate.resolve('done');
  expect(await Promise.all(running)).toEqual(Array(limit).fill('done'));
  await waiting;
});
