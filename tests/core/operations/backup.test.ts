import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TEST_PASSWORD } from 'rubric-cms/testing';
import { create, extract } from 'tar';
import { addEntry, listing, sitesForEachTest, testOnSqlite } from '../../support/sites.ts';

const createSite = sitesForEachTest();

let scratch;
let backup;
beforeEach(() => {
  scratch = mkdtempSync(join(tmpdir(), 'rubric-backup-'));
  backup = join(scratch, 'site.tar.gz');
});
afterEach(() => rmSync(scratch, { recursive: true }));

const FILES = {
  'alt_tmpl/doc/about.hbs': '<MT_TRANS phrase="About">',
  'l10n/en.json': '{"About": "All about us"}',
  'plugins/mine/index.ts': "export default { id: 'mine', setup() {} };",
  'data/uploads/a/picture.png': 'bytes',
};

/** Empties the site's folder, as after the loss of a disk. On PostgreSQL its database is still there. */
async function lose(site) {
  await site.stop();
  rmSync(site.dir, { recursive: true });
  mkdirSync(site.dir);
}

test('a backup of a running site restores all of it, with every save that came before', async () => {
  const site = await createSite({ files: FILES, config: { basename: 'Kept' } });
  await addEntry(site, 'ann', { title: 'Before', tags: 'a @private' });
  const saving = (async () => {
    for (let turn = 0; turn < 20; turn++)
      await addEntry(site, 'ben', { title: 'During', tags: 'b' });
  })();
  expect((await site.command(['backup', backup])).code).toBe(0);
  await saving;
  expect([statSync(backup).mode & 0o777, readdirSync(scratch)]).toEqual([0o600, ['site.tar.gz']]);

  await lose(site);
  expect(await site.command(['restore', backup, '--force'])).toMatchObject({ code: 0, stderr: '' });
  await site.restart();
  const ann = site.guest();
  await ann.post('/login', { user: 'ann', password: TEST_PASSWORD });
  expect(await listing(ann, '/entries?q=before')).toMatchObject({ count: 1 });
  expect([site.rubric.config.basename, (await ann.get('/doc/about')).text]).toEqual([
    'Kept',
    'All about us',
  ]);
  for (const [name, content] of Object.entries(FILES))
    expect(readFileSync(join(site.dir, name), 'utf8')).toBe(content);
  expect((await site.command(['doctor'])).stdout).not.toContain('Error');
});

test('a site is replaced only when that is asked for, and what it had is kept', async () => {
  const site = await createSite({ files: { 'data/uploads/new.txt': 'old' } });
  await site.command(['backup', backup]);
  site.write('data/uploads/new.txt', 'newer');
  await site.stop();
  expect(await site.command(['restore', backup])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Add --force'),
  });

  const [, replaced] = /is in (.*)\.$/m.exec(
    (await site.command(['restore', backup, '--force'])).stdout,
  );
  const contents = [site.dir, replaced].map((dir) =>
    readFileSync(join(dir, 'data/uploads/new.txt'), 'utf8'),
  );
  expect(contents).toEqual(['old', 'newer']);
});

describe('a backup that is not sound changes nothing', () => {
  async function repack(change) {
    const dir = join(scratch, 'unpacked');
    mkdirSync(dir);
    await extract({ file: backup, cwd: dir });
    change(dir);
    await create({ file: backup, cwd: dir, gzip: true }, readdirSync(dir));
  }
  const rewrite = (file, change) => writeFileSync(file, change(readFileSync(file)));

  test.each([
    [
      'cut short',
      () => rewrite(backup, (bytes) => bytes.subarray(0, bytes.length / 2)),
      'is not a sound backup',
    ],
    ['of another kind', () => writeFileSync(backup, 'hello'), 'is not a sound backup'],
    [
      'altered',
      () => repack((dir) => writeFileSync(join(dir, 'site/data/secret.key'), 'x')),
      'are not those that were backed up',
    ],
    [
      'from a later version',
      () =>
        repack((dir) =>
          rewrite(join(dir, 'rubric-backup.json'), (text) =>
            String(text).replace('"format": 1', '"format": 2'),
          ),
        ),
      'Upgrade Rubric',
    ],
  ])('%s', async (_how, spoil, message) => {
    const site = await createSite();
    await site.command(['backup', backup]);
    await spoil();
    await lose(site);
    expect(await site.command(['restore', backup])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message),
    });
    expect(readdirSync(site.dir)).toEqual([]);
  });
});

testOnSqlite('restore needs no --force in an empty folder', async () => {
  const site = await createSite();
  await site.command(['backup', backup]);
  await lose(site);
  expect((await site.command(['restore', backup])).stdout).toBe('The site is restored.\n');
});

test('a backup that cannot be written says why', async () => {
  const site = await createSite();
  const { code, stderr } = await site.command(['backup', join(scratch, 'no/such/folder.tar.gz')]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/Cannot write the backup .*ENOENT/)]);
});

test('scheduled backups keep a set number, and touch no other file', async () => {
  const old = ['rubric-20200101T000000Z.tar.gz', 'rubric-20210101T000000Z.tar.gz'];
  const files = Object.fromEntries(
    [...old, 'mine.tar.gz'].map((name) => [`data/backups/${name}`, '']),
  );
  const site = await createSite({ files, config: { backups_kept: 2 } });
  await site.rubric.tasks.run(['backup']);
  const names = readdirSync(join(site.dir, 'data/backups'));
  expect(names).toEqual(['mine.tar.gz', old[1], expect.stringMatching(/^rubric-\d+T\d+Z.tar.gz$/)]);

  await extract({ file: join(site.dir, 'data/backups', names[2]), cwd: scratch });
  expect([
    existsSync(join(scratch, 'site/data/secret.key')),
    existsSync(join(scratch, 'site/data/backups')),
  ]).toEqual([true, false]);
});
