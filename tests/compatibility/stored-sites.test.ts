// Every folder of tests/fixtures/sites holds the backup of a site as one version stored it, and what that
// site held. Each must open whole, for ever. See CONTRIBUTING.md for how to add one.

import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { schemaVersions } from '../../core/storage/migrations.ts';
import { ROOT, readJson, sitesForEachTest } from '../support/sites.ts';
import { contentsOf, STORED_SITE_PASSWORD } from './stored-site.ts';

const createSite = sitesForEachTest();
const FIXTURES = join(ROOT, 'tests/fixtures/sites');

test.each(readdirSync(FIXTURES))('the site of version %s opens whole', async (version) => {
  const site = await createSite();
  await site.stop();
  rmSync(site.dir, { recursive: true });
  mkdirSync(site.dir);
  expect((await site.command(['restore', join(FIXTURES, version, 'backup.tar.gz')])).code).toBe(0);
  await site.restart();

  const { contents, token } = readJson(join(FIXTURES, version, 'contents.json'));
  expect(await contentsOf(site)).toMatchObject(contents);
  expect(
    (await site.guest().post('/login', { user: 'demo', password: STORED_SITE_PASSWORD })).status,
  ).toBe(302);
  expect(
    (await site.guest().post('/login', { user: 'alice', password: 'alice-secret-1' })).status,
  ).toBe(302);
  expect((await site.rubric.apiTokens.userOf(token)).name).toBe('demo');
  expect([(await site.command(['doctor'])).code, (await site.command(['rebuild'])).code]).toEqual([
    0, 0,
  ]);
});

test('the present schema has a stored site', async () => {
  const present = Object.fromEntries(await schemaVersions((await createSite()).rubric.db));
  const stored = readdirSync(FIXTURES).map(
    (version) => readJson(join(FIXTURES, version, 'contents.json')).schema,
  );
  expect(stored).toContainEqual(present);
});
