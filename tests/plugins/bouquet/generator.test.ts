import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createTestSite } from 'rubric-cms/testing';
import { parseAddress } from '../../../plugins/bouquet/databases/addresses.ts';
import { testOnSqlite } from '../../support/sites.ts';
import { runSqlite, WINES } from './databases.ts';
import { generate } from './screens.ts';

let site;
const inSite = (...parts) => join(site.dir, ...parts);
const read = (name) => readFileSync(inSite(name), 'utf8');

beforeAll(async () => {
  // Outside plugins/, so that no later command spends time on loading what is written.
  site = await createTestSite({ config: { bouquet_output_dir: 'out' } });
  runSqlite(
    inSite('wines.db'),
    `${WINES};
    create table counted (id integer primary key autoincrement);
    create view broken as select * from gone;
    analyze`,
  );
  site.write('notes.txt', 'This is only text. '.repeat(50));
  site.write('empty.db', '');
  site.write('out/mine/index.ts', '// Written by its owner.');
});
afterAll(() => site.close());

test('writes a module for each table but the system’s, and says what it withheld', async () => {
  const { stdout, stderr } = await generate(site, 'wines.db', 'Local::Wines');
  expect(readdirSync(inSite('out/local-wines/tables'))).toEqual(
    ['counted', 'grape', 'sessions', 'vineyard', 'wine-maker', 'wine'].map((name) => `${name}.ts`),
  );
  expect(stdout).toContain('Withheld as secret: sessions, wine_maker.password, wine_maker.apiKey');
  expect(stdout).toContain('/bouquet/local-wines');
  expect(stderr).toBe('Cannot read broken: no such table: main.gone\n');
  expect(read('out/local-wines/index.ts')).toContain("const DATABASE = './wines.db';");
});

test('takes a URL, tables to exclude, a folder and templates of the owner’s', async () => {
  site.write('own/table.ts.in', '// For __ID__\n__TABLE__\n');
  site.write('own/bouquet_form.hbs', 'My form');
  const { stderr } = await generate(
    site,
    pathToFileURL(inSite('wines.db')).href,
    'chosen',
    ...['--exclude', '^(?!grape$)', '--output-dir', 'elsewhere', '--tmpl-path', 'own', '--verbose'],
  );
  expect(readdirSync(inSite('elsewhere/chosen/tables'))).toEqual(['grape.ts']);
  expect(read('elsewhere/chosen/tables/grape.ts')).toMatch(/^\/\/ For chosen\nexport default/);
  expect(read('elsewhere/chosen/tmpl/bouquet_form.hbs')).toBe('My form');
  expect(stderr.split('\n')).toEqual(
    expect.arrayContaining(['Table: grape', 'Excluded: wine', 'Wrote tables/grape.ts']),
  );
});

test('takes its defaults from the configuration', async () => {
  const other = await createTestSite({
    config: { bouquet_exclude: '^[^w]', bouquet_tmpl_path: 'own', bouquet_verbose: true },
    files: { 'own/README.md.in': 'About __TITLE__' },
  });
  try {
    const { stderr } = await generate(other, inSite('wines.db'), 'wines');
    const dir = join(other.dir, 'plugins/wines');
    expect(readdirSync(join(dir, 'tables'))).toEqual(['wine-maker.ts', 'wine.ts']);
    expect(readFileSync(join(dir, 'README.md'), 'utf8')).toBe('About Wines');
    expect(stderr).toContain('Excluded: grape');
  } finally {
    await other.close();
  }
});

test('follows a changed schema but keeps edited files, until it is asked not to', async () => {
  const tables = ['a', 'b', 'c', 'd'].map((name) => `create table ${name} (id integer)`);
  const file = runSqlite(inSite('changing.db'), tables.join(';'));
  await generate(site, file, 'again');
  const edited = ['tables/a.ts', 'tables/c.ts', 'tmpl/bouquet_form.hbs'];
  for (const name of [...edited, 'tables/own.ts']) site.write(`out/again/${name}`, 'Edited');
  rmSync(inSite('out/again/README.md'));
  runSqlite(file, 'alter table a add extra; alter table b add extra; drop table c; drop table d');

  await generate(site, file, 'again');
  const { stderr } = await generate(site, file, 'again');
  for (const name of edited) {
    expect(read(`out/again/${name}`)).toBe('Edited');
    expect(stderr).toContain(`Kept ${name}`);
  }
  expect(read('out/again/tables/b.ts')).toContain('extra');
  expect(readdirSync(inSite('out/again/tables'))).toEqual(['a.ts', 'b.ts', 'c.ts', 'own.ts']);
  expect(existsSync(inSite('out/again/README.md'))).toBe(true);

  await generate(site, file, 'again', '--remove');
  expect(read('out/again/tables/a.ts')).toContain('extra');
  expect(readdirSync(inSite('out/again/tables'))).toEqual(['a.ts', 'b.ts', 'own.ts']);
});

test('removes nothing outside the plugin, whatever its list of files says', async () => {
  site.write('out/listed/generated.json', JSON.stringify({ '../../notes.txt': '' }));
  await generate(site, 'wines.db', 'listed', '--remove');
  expect(existsSync(inSite('notes.txt'))).toBe(true);
});

test('refuses the site’s own database', async () => {
  const database = site.rubric.config.database_url ?? 'out/../data/site.db';
  const { code, stderr } = await site.command(['bouquet', database, '--module', 'x']);
  expect([code, stderr]).toEqual([1, expect.stringContaining('This is the site’s own database.')]);
});

testOnSqlite('withholds the secrets of another Rubric site', async () => {
  await site.stop();
  copyFileSync(inSite('data/site.db'), inSite('copy.db'));
  const { stdout } = await generate(site, 'copy.db', 'copy');
  for (const name of ['codes', 'jobs.payload', 'passwords', 'settings.value']) {
    expect(stdout).toContain(` ${name}`);
  }
});

test.each([
  ['wines.db', 'This command needs --module.'],
  ['gone.db --module x', 'gone.db: There is no such file.'],
  ['data --module x', 'data: It is not a file.'],
  ['notes.txt --module x', 'notes.txt: file is not a database'],
  ['empty.db --module x', 'empty.db has no tables to search.'],
  ['mysql://ada:hunter2@127.0.0.1/wines --module x', 'not “mysql”.'],
  ['wines.db --module ../x', 'An id has lower-case letters'],
  ['wines.db --module markdown', 'The name “markdown” is taken.'],
  ['wines.db --module mine --remove', 'was not written by “rubric bouquet”.'],
  ['wines.db --module x --exclude (', '“(” is not a regular expression.'],
  ['wines.db --module x --tmpl-path gone', 'There is no folder'],
  ['wines.db --module x --output-dir notes.txt', 'Cannot write'],
])('refuses “%s”', async (line, message) => {
  const { code, stderr } = await site.command(['bouquet', ...line.split(' ')]);
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(stderr).not.toContain('hunter2');
  expect(existsSync(inSite('out/x'))).toBe(false);
});

test.each([
  ['postgres://ada:p%40ss@db/wines', 'postgres://ada@db/wines', 'p@ss'],
  ['postgresql://db/wines?password=a+b&user=ada', 'postgresql://db/wines?user=ada', 'a b'],
  ['postgres:///wines?user=ada@example', 'postgres:///wines?user=ada%40example', undefined],
])('keeps the password of %s apart', (url, location, password) => {
  expect(parseAddress(url, '/')).toEqual({ kind: 'postgres', location, password });
});

test.each(['12/34', '#one', '12?34', 'a/b', '100%'])(
  'refuses a URL that the password “%s” has torn, without repeating it',
  (password) => {
    const { message } = parseAddress(`postgres://ada:${password}@db/wines`, '/');
    expect(message).toMatch(/^The database’s URL is malformed\. \D+$/);
  },
);
