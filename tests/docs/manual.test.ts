import { existsSync, globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as api from 'rubric-cms';
import { createTestSite } from 'rubric-cms/testing';
import { fillPage } from '../../scripts/reference.ts';
import { commandsOf } from '../support/commands.ts';
import { page, ROOT, withPlugin } from '../support/sites.ts';

const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const files = (pattern) => globSync(pattern, { cwd: ROOT });
const manual = files('docs/*.md').map(read).join('\n');

let site;
beforeAll(async () => {
  site = await createTestSite();
});
afterAll(() => site.close());

test.each(files('docs/*.md'))(
  'the generated parts of %s are current (npm run reference)',
  (file) => {
    expect(read(file)).toBe(fillPage(read(file), site.rubric));
  },
);

test('every link between the pages leads somewhere, and the README lists every page', () => {
  for (const file of files(['*.md', 'docs/*.md', 'plugins/*/README.md'])) {
    const targets = [...read(file).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map((match) => match[1]);
    expect([
      file,
      targets.filter((target) => !existsSync(join(ROOT, dirname(file), target))),
    ]).toEqual([file, []]);
  }
  expect(files('docs/*.md').filter((file) => !read('README.md').includes(`(${file})`))).toEqual([]);
});

test('every setting and every command is in the manual', () => {
  const keys = site.rubric.settings.all().map(({ key }) => key);
  expect(keys.filter((key) => !key.endsWith('_enabled') && !manual.includes(`\`${key}\``))).toEqual(
    [],
  );

  const names = commandsOf(site).map((usage) => usage.replace(/ [<[-].*/, ''));
  expect(names.length).toBeGreaterThan(15);
  expect(names.filter((name) => !read('docs/commands.md').includes(`rubric ${name}`))).toEqual([]);
});

test('every page has a marker of its own, and every template is declared for typed callbacks', () => {
  const declarations = files(['core/**/*.ts', 'plugins/**/*.ts'])
    .flatMap((file) => read(file).match(/interface Templates \{.*?\n {2}\}/gs) ?? [])
    .join();
  for (const file of files(['tmpl/**/*.hbs', 'plugins/*/tmpl/**/*.hbs'])) {
    const name = file.replace(/^.*tmpl\/(admin\/)?|\.hbs$/g, '');
    expect([file, new RegExp(`\\s'?${name}'?:`).test(declarations)]).toEqual([file, true]);
    const isPageWithoutMarkers =
      read(file).startsWith('<MT_LAYOUT') && !/<MT_\w+:\w+>|<MT_INCLUDE/.test(read(file));
    expect([file, isPageWithoutMarkers]).toEqual([file, false]);
  }
});

test('every name that the page for Movable Type’s authors maps to exists', async () => {
  const rows = read('docs/from-movable-type.md').match(/^\| `.*\|$/gm);
  const ours = rows.map((row) => row.split(' | ')[1]);
  expect(ours.filter((cell) => cell.replace('|', '').trim() === '')).toEqual([]);
  const paths = ours.flatMap((cell) =>
    [...cell.matchAll(/`((?:app|site|plugin|Rubric|product)(?:\.\w+)+|[a-z]\w+(?=\())/g)].map(
      (match) => match[1],
    ),
  );

  let missing;
  const setup = (plugin) => {
    const check = (app) => {
      const roots = { ...api, app, site: app.site, plugin };
      const exists = (path) =>
        path
          .split('.')
          .reduce(
            (holder, name) => (holder && name in holder ? Object(holder[name]) : undefined),
            roots,
          );
      missing = paths.filter((path) => !exists(path));
    };
    plugin.addRunMode(page('check', check));
  };
  const probed = await createTestSite(withPlugin(setup));
  await probed.guest().get('/check');
  await probed.close();
  expect([paths.length > 100, missing]).toEqual([true, []]);
});

test('the tutorial’s plugins pass their tests', async () => {
  const ids = files('docs/tutorial/*').map((folder) => folder.split('/').at(-1));
  const tutorial = await createTestSite({
    plugins: ids.map((id) => join(ROOT, 'docs/tutorial', id)),
  });
  const results = await Promise.all(ids.map((id) => tutorial.command(['plugin', 'test', id])));
  await tutorial.close();
  expect(results).toMatchObject(
    Array(3).fill({ code: 0, stdout: expect.stringMatching(/pass 1/) }),
  );
});
