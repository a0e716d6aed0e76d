import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { createTestSite } from 'rubric-cms/testing';
import { describeOddSchema, describeWines } from '../plugins/bouquet/behaviours.ts';
import { oddSchema, WINES } from '../plugins/bouquet/databases.ts';
import { csvAt, generate, open, searchPath } from '../plugins/bouquet/screens.ts';
import { textOf } from '../support/markup.ts';
import { POSTGRES_PASSWORD, startPostgres } from '../support/postgres.ts';
import { addEntry } from '../support/sites.ts';

const UUID = '6f1c2a9e-0b7d-4c55-9a31-2f8e4d7b1c00';
const TYPES = `
  create schema "Cellar 2";
  create type colour as enum ('red', 'white');
  create domain year as integer;
  create collation loose (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
  create table "Cellar 2".rack (id uuid primary key, name text collate loose);
  create table bottle (
    rack uuid references "Cellar 2".rack, colour colour, vintage year, full_ boolean, facts json,
    tags text[], place point, opened date, litres real, gone text);
  alter table bottle drop column gone;
  insert into "Cellar 2".rack values ('${UUID}', 'North');
  insert into bottle values
    ('${UUID}', 'red', 2004, true, '{"a": 1}', '{dry,old}', '(1,2)', '2024-02-29', 0.7),
    (null, 'white', 999, false, null, null, null, null, null);
  create table reading (n integer primary key) partition by range (n);
  create table reading_all partition of reading default;
  insert into reading select generate_series(1, 600);
  create materialized view reds as select vintage from bottle where colour = 'red';

  create table visits (n integer);
  create function visit() returns integer language sql as 'insert into visits values (1) returning n';
  create view writing as select visit();

  create role guest login password 'guest';
  grant select (colour) on bottle to guest;`;

let postgres;
let site;
let admin;
let advice;
const search = (...args) => open(admin, searchPath('/bouquet/types', ...args));

beforeAll(async () => {
  postgres = await startPostgres();
  const passwords = { RUBRIC_WINES_PASSWORD: POSTGRES_PASSWORD };
  site = await createTestSite({
    environment: passwords,
    config: { odd_password: POSTGRES_PASSWORD, types_password: POSTGRES_PASSWORD },
  });
  advice = (await generate(site, await postgres.createDatabase('wines', WINES), 'wines')).stdout;
  const odd = oddSchema('bytea', "'\\x00ff10'");
  await generate(site, await postgres.createDatabase('odd', odd), 'odd');
  await generate(site, await postgres.createDatabase('types', TYPES), 'types');
  await generate(site, postgres.url('types', 'guest', 'guest'), 'guest');
  await site.restart();
  admin = await site.admin();
}, 120_000);

afterAll(async () => {
  await site?.close();
  await postgres?.stop();
});

describeWines(() => ({ site, admin }));
describeOddSchema(() => ({ site, admin }));

test('a search that was stopped also stops in the server', async () => {
  const running = () =>
    postgres.query('postgres', "select query from pg_stat_activity where datname = 'odd'");
  for (let tries = 0; tries < 100 && (await running()).length > 0; tries += 1)
    await setTimeout(100);
  expect(await running()).toEqual([]);
});

test('no generated file holds the password, and the command says where it goes', () => {
  const files = globSync(join(site.dir, 'plugins/wines/**/*.*'));
  const text = files.map((file) => readFileSync(file, 'utf8')).join('');
  expect(text).toMatch(/'postgres:\/\/postgres@127\.0\.0\.1:\d+\/wines'/);
  expect(text + advice).not.toMatch(/word( |%20|\+)of/);
  expect(advice).toContain('RUBRIC_WINES_PASSWORD');
});

test('lists other schemas and materialized views, but no partition or catalogue', async () => {
  expect((await open(admin, '/bouquet/types')).tables).toEqual([
    ...['bottle', 'Cellar 2.rack', 'reading', 'reds', 'visits', 'writing'],
  ]);
});

test.each([
  ['colour', 'RED'],
  ['vintage', '2004'],
  ['full_', 'true'],
  ['facts', '%"a"%'],
  ['tags', '%dry%'],
  ['place', '"(1,2)"'],
  ['opened', '2024-02-%'],
  ['litres', '0.7'],
  ['rack', '6f1c%'],
])('searches and sorts the column %s', async (name, value) => {
  expect((await search('bottle', { [name]: value }, { sort: name })).column('colour')).toEqual([
    'red',
  ]);
  expect((await search('bottle', { [name]: '"nonsense"' })).status).toBe(200);
});

test('follows a key into another schema', async () => {
  const rack = await (await search('bottle')).follow(UUID);
  expect(rack.rows).toEqual([[UUID, 'North']]);
  expect((await search('Cellar 2.rack', { name: 'n%' })).summary).toBe('1 row');
});

test('downloads more rows than are read at a time', async () => {
  const rows = await csvAt(admin, searchPath('/bouquet/types', 'reading', { n: '%' }));
  expect([rows.length, rows.at(-1)]).toEqual([601, ['600']]);
});

test('cannot write, even through a view that tries to', async () => {
  expect((await search('writing')).alert).toContain('read-only transaction');
  expect(await postgres.query('types', 'select * from visits')).toEqual([]);
});

test('takes its password from the settings page, and offers what the role may read', async () => {
  await admin.post('/admin/plugins/guest', { guest_password: 'wrong one' });
  const refused = await admin.get('/bouquet/guest');
  expect(refused.status).toBe(503);
  expect(textOf(refused.text)).toContain('password authentication failed');
  expect(refused.text).not.toContain('wrong one');

  await admin.post('/admin/plugins/guest', { guest_password: 'guest' });
  const menu = await open(admin, '/bouquet/guest');
  expect(menu.tables).toEqual(['bottle']);
  expect((await menu.follow('bottle')).rows).toEqual([['red'], ['white']]);
});

test('a site in a schema of its own shows that schema alone, without private rows', async () => {
  const url = await postgres.createDatabase(
    'shared',
    `create schema site; create table neighbour (n integer);
    alter database shared set search_path = site;
    create table site.notes (entry_id integer); insert into site.notes values (1), (2)`,
  );
  const hosted = await createTestSite({ config: { database_url: url } });
  try {
    const client = await hosted.admin();
    await addEntry(hosted, 'ada', { title: 'Public' });
    await addEntry(hosted, 'ada', { title: 'Hush', tags: '@private' });
    const menu = await open(client, '/bouquet');
    expect(menu.tables).not.toContain('neighbour');
    expect((await menu.follow('notes')).rows).toEqual([['1']]);
    expect((await menu.follow('entry_texts')).column('entry_id')).toEqual(['1']);
  } finally {
    await hosted.close();
  }
});

test('says that a database is missing, without the password', async () => {
  const { code, stderr } = await site.command(['bouquet', postgres.url('gone'), '--module', 'x']);
  expect(code).toBe(1);
  expect(stderr).toMatch(/Cannot read postgres:\/\/postgres@\S+: database "gone" does not exist/);
});

test('says so when the server goes away during a search', async () => {
  const searching = open(admin, searchPath('/bouquet/odd', 'endless'));
  const active = "select 1 from pg_stat_activity where datname = 'odd' and query like '%endless%'";
  while ((await postgres.query('postgres', active)).length === 0) await setTimeout(20);
  await postgres.stop();
  expect((await searching).alert).toMatch(/^Cannot read postgres:/);
  expect((await admin.get('/healthz')).status).toBe(200);
});
