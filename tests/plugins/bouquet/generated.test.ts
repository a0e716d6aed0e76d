import { spawnSync } from 'node:child_process';
import { copyFileSync, cpSync, existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'rubric-cms';
import { createTestSite } from 'rubric-cms/testing';
import { DatabaseReader } from '../../../plugins/bouquet/databases/reader.ts';
import { textOf } from '../../support/markup.ts';
import { PERL_RUBRIC_DB, ROOT } from '../../support/sites.ts';
import { describeOddSchema, describeWines } from './behaviours.ts';
import { ODD_SQLITE, runSqlite, WINES } from './databases.ts';
import { csvAt, generate, open, searchPath } from './screens.ts';

let site;
let admin;
let winesFile;

function edit(name, change) {
  site.write(name, change(readFileSync(join(site.dir, name), 'utf8')));
}

beforeAll(async () => {
  site = await createTestSite();
  winesFile = runSqlite(join(site.dir, 'wines.db'), WINES);
  runSqlite(join(site.dir, "it's odd #1.db"), ODD_SQLITE);
  copyFileSync(PERL_RUBRIC_DB, join(site.dir, 'rubric.db'));
  await generate(site, 'wines.db', 'wines');
  await generate(site, "it's odd #1.db", 'odd');
  await generate(site, 'rubric.db', 'perl');

  edit('plugins/perl/tmpl/bouquet_form.hbs', (text) => `<p>From the old site</p>\n${text}`);
  edit('plugins/perl/tables/entries.ts', (text) =>
    text
      .replace("name: 'title',", "name: 'title', label: 'Title',")
      .replace(
        '});',
        "  foreignKeys: [{ columns: ['link'], table: 'links', references: ['id'] }],\n});",
      ),
  );
  await site.restart();
  admin = await site.admin();
});
afterAll(() => site.close());

describeWines(() => ({ site, admin }));
describeOddSchema(() => ({ site, admin }));

describe('the Perl Rubric’s database', () => {
  const search = (...args) => open(admin, searchPath('/bouquet/perl', ...args));

  test('is searched, without its passwords and codes', async () => {
    const menu = await open(admin, '/bouquet/perl');
    expect(menu.tables).toEqual(['entries', 'entrytags', 'links', 'rubric', 'users']);
    const users = await search('users', { username: 'al%' });
    expect(users.headings).toEqual(['username', 'email', 'created']);
    expect(users.column('username')).toEqual(['alice']);
  });

  test('follows the labels and foreign keys that were added to a module', async () => {
    const entry = await search('entries', { id: '3' });
    expect(entry.column('Title')).toEqual(['Handling web forms']);
    const link = await entry.follow(entry.column('link')[0], 'td');
    expect(link.column('uri')).toEqual(['http://example.com/web/forms']);
  });

  test('has templates of its own, whose edits reach no other screens', async () => {
    expect((await search('links')).text).toContain('From the old site');
    for (const path of ['/bouquet?table=users', '/bouquet/wines?table=wine']) {
      expect((await admin.get(path)).text).not.toContain('From the old site');
    }
  });
});

describe('a generated plugin', () => {
  const run = (program, args) => {
    const command = join(ROOT, 'node_modules/.bin', program);
    const { status, stdout, stderr } = spawnSync(command, args, {
      cwd: site.dir,
      encoding: 'utf8',
    });
    return { status, output: stdout + stderr };
  };

  test('passes the project’s linter', () => {
    const { vcs, $schema, ...rules } = JSON.parse(readFileSync(join(ROOT, 'biome.json'), 'utf8'));
    site.write('biome.json', JSON.stringify(rules));
    const passed = { status: 0, output: expect.not.stringContaining('plugins/') };
    expect(run('biome', ['check', '--error-on-warnings', 'plugins'])).toEqual(passed);
    expect(run('node', [join(ROOT, 'scripts/check-imports.ts')])).toEqual(passed);
  });

  test('passes the type checker, which finds a key that names no column', () => {
    cpSync(join(site.dir, 'plugins/wines'), join(site.dir, 'plugins/odd/wines'), {
      recursive: true,
    });
    edit('plugins/odd/wines/tables/grape.ts', (text) => text.replace("['id']", "['idd']"));
    const { output } = run('tsc', ['--project', 'plugins/odd', '--pretty', 'false']);
    rmSync(join(site.dir, 'plugins/odd/wines'), { recursive: true });
    expect(output.trim().split('\n')).toEqual([expect.stringMatching(/grape\.ts.*"idd"/)]);
  });

  test('lets in administrators only', async () => {
    const author = await site.as('author');
    for (const path of ['/bouquet/wines', '/bouquet/wines?table=wine&format=csv']) {
      expect((await author.get(path)).status).toBe(403);
      expect((await site.guest().get(path)).location).toMatch(/^\/login/);
    }
  });

  test('searches a column whose name has a line break', async () => {
    const menu = await open(admin, '/bouquet/odd');
    const table = menu.tables.find((name) => name.includes('process.exit'));
    const [field] = (await menu.follow(table)).fields;
    const found = await open(admin, searchPath('/bouquet/odd', table, {}, { [field]: 'y%' }));
    expect([field.includes('\n'), found.rows]).toEqual([false, [['yes']]]);
  });

  test('answers more searches at once than it has connections', async () => {
    const ids = ['1', '2', '3', '4', '101'];
    const pages = await Promise.all(
      ids.map((id) => open(admin, searchPath('/bouquet/wines', 'wine', { id }))),
    );
    expect(pages.flatMap((page) => page.column('id'))).toEqual(ids);
  });

  test('downloads more rows than are read at a time', async () => {
    runSqlite(
      join(site.dir, "it's odd #1.db"),
      `with recursive n (i) as (select 1 union all select i + 1 from n where i < 1200)
        insert into t9 select i from n`,
    );
    const rows = await csvAt(admin, searchPath('/bouquet/odd', 't9'));
    expect([rows.length, rows.at(-1)]).toEqual([1201, ['1200']]);
  });

  test('has a connection that cannot write', async () => {
    const reader = site.rubric.instanceOf(DatabaseReader);
    const refusal = await reader.read({ kind: 'sqlite', location: winesFile }, 10, (connection) =>
      connection.rows(sql`delete from sessions returning id`),
    );
    expect(refusal.message).toContain('readonly database');
  });

  test('says that its database is missing or damaged, and never makes one', async () => {
    const messages = async () => {
      const pages = [
        await admin.get('/bouquet/wines'),
        await admin.get('/bouquet/wines?table=wine'),
      ];
      expect(pages.map((page) => page.status)).toEqual([503, 503]);
      return pages.map((page) => textOf(page.text));
    };
    renameSync(winesFile, `${winesFile}.away`);
    for (const text of await messages()) expect(text).toContain('wines.db: There is no such file.');
    expect(existsSync(winesFile)).toBe(false);
    site.write('wines.db', 'This is only text. '.repeat(50));
    for (const text of await messages()) expect(text).toContain('file is not a database');
    renameSync(`${winesFile}.away`, winesFile);
    expect((await admin.get('/bouquet/wines')).status).toBe(200);
  });

  test('says which column has gone since it was generated', async () => {
    runSqlite(join(site.dir, "it's odd #1.db"), 'alter table t10 rename column id to number');
    const page = await open(admin, searchPath('/bouquet/odd', 't10', { id: '1' }));
    expect(page.alert).toContain('no such column: t10.id');
  });
});
