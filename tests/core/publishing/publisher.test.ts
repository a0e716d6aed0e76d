import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { failure, orThrow, Publisher, publicationKinds } from 'rubric-cms';
import { createTestSite } from 'rubric-cms/testing';
import { withPlugin } from '../../support/sites.ts';

/** By id: for each source, its files' texts by path. */
const publications = new Map();
const written = [];
let site;
let publisher;

function addNotes(plugin) {
  plugin.register(publicationKinds, 'notes', {
    ids: async () => [],
    folderOf: (id) => join(plugin.site.dir, 'out', id),
    async open(id) {
      const sources = publications.get(id);
      const pagesOf = (source) =>
        Object.entries(sources[source] ?? {}).map(([path, text]) => ({
          source,
          path,
          render: () => (typeof text === 'function' ? text() : text),
        }));
      return (
        sources && {
          fingerprint: 'one',
          allSources: async () => Object.keys(sources),
          sourcesAffectedBy: async (changes) => changes,
          pagesOf: async (keys) => keys.flatMap(pagesOf),
        }
      );
    },
  });
  plugin.addCallback('BuildFileFilter', 5, (_callback, { path }) => path !== 'vetoed.txt');
  plugin.addCallback('BuildPage', 5, (_callback, { page }) => {
    page.content = page.content.replace('SIGN', 'signed');
  });
  plugin.addCallback(
    'BuildFile',
    5,
    (_callback, { file }) => void written.push(readFileSync(file, 'utf8')),
  );
}

beforeAll(async () => {
  site = await createTestSite(withPlugin(addNotes));
  publisher = site.rubric.instanceOf(Publisher);
});
afterAll(() => site.close());

function notes(id, sources) {
  publications.set(id, sources);
  const folder = join(site.dir, 'out', id);
  const name = `notes:${id}`;
  return {
    name,
    sources,
    folder,
    rebuild: (onProgress) => publisher.rebuild(name, onProgress),
    list: () => readdirSync(folder, { recursive: true }).sort(),
    read: (path) => readFileSync(join(folder, path), 'utf8'),
  };
}

test('a file is replaced only when it has changed, and one that is no longer due goes with its folders', async () => {
  const { sources, folder, rebuild, list } = notes('plain', {
    a: { 'a.txt': 'A', 'b.txt': 'B' },
    c: { 'x/y/c.txt': 'C' },
  });
  const progress = [];
  expect(await rebuild((...counts) => void progress.push(counts))).toEqual({
    written: 3,
    unchanged: 0,
    removed: 0,
  });
  expect(progress).toEqual([[2, 2]]);
  const inodes = () => ['a.txt', 'b.txt'].map((path) => statSync(join(folder, path)).ino);
  const [a, b] = inodes();

  sources.a['b.txt'] = 'b';
  delete sources.c;
  expect(await rebuild()).toEqual({ written: 1, unchanged: 1, removed: 1 });
  expect(list()).toEqual(['a.txt', 'b.txt']);
  expect([inodes()[0] === a, inodes()[1] === b]).toEqual([true, false]);
});

test('a change is built in the background, alone, and only if its transaction commits', async () => {
  const { name, sources, rebuild, read } = notes('queued', { a: { a: 'A' }, b: { b: 'B' } });
  await rebuild();
  Object.assign(sources, { a: { a: 'new' }, b: { b: 'new' } });
  await publisher.noteChanges(name, ['a']);
  await site.rubric.db.transaction(async () => {
    await publisher.noteChanges(name, ['b']);
    return failure('No.');
  });
  await site.finishJobs();
  expect([read('a'), read('b'), (await publisher.status(name)).isPending]).toEqual([
    'new',
    'B',
    false,
  ]);
});

test('callbacks veto a file, change a page and hear of what was written', async () => {
  const { rebuild, list } = notes('hooks', { a: { 'vetoed.txt': 'V', 'letter.txt': 'SIGN here' } });
  written.length = 0;
  await rebuild();
  await rebuild();
  expect([list(), written]).toEqual([['letter.txt'], ['signed here']]);
});

test('two sources that claim one path are an error that names both, in a full build and a partial one', async () => {
  const { name, sources, rebuild, read } = notes('rivals', { first: { same: '1' } });
  await rebuild();
  sources.second = { same: '2' };
  await publisher.noteChanges(name, ['second']);
  await site.finishJobs();
  const message = /Both “first” and “second” claim the path same/;
  expect((await publisher.status(name)).error).toMatch(message);
  expect((await rebuild()).message).toMatch(message);
  expect(read('same')).toBe('1');
});

test('a page that fails leaves everything as it was, and the task resumes the work', async () => {
  const { name, sources, rebuild, list, read } = notes('broken', { a: { a: 'A' }, b: { b: 'B' } });
  await rebuild();
  Object.assign(sources, {
    a: { a: 'new' },
    b: {},
    c: { 'deep/c': () => orThrow(failure('Broken.')) },
  });
  expect((await rebuild()).message).toContain('Broken.');
  expect([list(), read('a')]).toEqual([['a', 'b'], 'A']);

  delete sources.c;
  await site.rubric.run(() => site.rubric.tasks.run(['resume_publishing']));
  await site.finishJobs();
  expect([list(), read('a'), (await publisher.status(name)).error]).toEqual([['a'], 'new', null]);
});

test.each(['../out.txt', '/root.txt', 'a/../../out.txt', 'a\\b', '', 'link/out.txt'])(
  'the path "%s" is refused',
  async (path) => {
    const id = `escape${publications.size}`;
    const { folder, rebuild, list } = notes(id, { a: { [path]: 'A' } });
    const elsewhere = join(site.dir, `elsewhere-${id}`);
    for (const each of [folder, elsewhere]) mkdirSync(each, { recursive: true });
    symlinkSync(elsewhere, join(folder, 'link'));
    expect((await rebuild()).message).toMatch(/leads out of the folder|is in the way/);
    expect([list(), existsSync(join(folder, '../out.txt'))]).toEqual([['link'], false]);
  },
);

test('files that the publisher did not write are neither replaced nor removed', async () => {
  const { rebuild, list, read } = notes('shared', {
    a: { 'x/a': 'A', 'x/mine': 'theirs', 'y/b': 'B' },
  });
  site.write('out/shared/x/mine', 'mine');
  expect(await rebuild()).toMatchObject({ written: 2 });
  expect((await site.activity()).join()).toMatch(/x\/mine was not written by the publisher/);
  publications.delete('shared');
  expect(await rebuild()).toMatchObject({ removed: 2 });
  expect([list(), read('x/mine')]).toEqual([['x', 'x/mine'], 'mine']);
});

/** Enough for the thread that writes files, and for it to be waited on. */
const MANY = Object.fromEntries(
  Array.from({ length: 1525 }, (_, index) => [`old/${index % 7}/${index}`, `“${index}”`]),
);

test('a large build writes every file, in new folders and in old ones', async () => {
  const files = { ...MANY, picture: Buffer.from('bytes') };
  const { rebuild, list, read } = notes('large', { a: files });
  site.write('out/large/old/3/mine', 'mine');
  site.write('out/large/.publishing/old/4/left-by-a-crash', '');
  expect(await rebuild()).toMatchObject({ written: 1526 });
  expect(Object.keys(files).map(read)).toEqual(Object.values(files).map(String));
  expect(list().filter((path) => !(path in files) && !/^old(\/\d)?$/.test(path))).toEqual([
    'old/3/mine',
  ]);
});

test('a write that fails late in a large build leaves everything as it was', async () => {
  const { sources, rebuild, list, read } = notes('unwritable', { a: { a: 'A' } });
  await rebuild();
  const more = Object.keys(MANY).slice(0, 100);
  Object.assign(sources, {
    a: { a: 'new', ...MANY },
    b: { [`new/${'long'.repeat(100)}`]: 'B' },
    c: Object.fromEntries(more.map((path) => [`more/${path}`, 'C'])),
  });
  expect((await rebuild()).message).toContain('ENAMETOOLONG');
  expect([list(), read('a')]).toEqual([['a'], 'A']);
});
