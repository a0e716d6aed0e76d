import { statSync } from 'node:fs';
import { join } from 'node:path';
import { openSite, Rubric, z } from 'rubric-cms';
import { sitesForEachTest, testOnSqlite, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();

test('the environment wins over the file, the file over the database, the database over the default', async () => {
  const site = await createSite({
    config: { basename: 'File', time_zone: 'Asia/Tokyo' },
    environment: { RUBRIC_BASENAME: 'Env' },
  });
  const { config, storedSettings } = site.rubric;
  expect(await storedSettings.save({ log_retention_days: 7 })).toBe(true);
  expect((await storedSettings.save({ time_zone: 'UTC' })).message).toContain(
    'time_zone is set in the configuration file',
  );
  expect(config).toMatchObject({
    basename: 'Env',
    time_zone: 'Asia/Tokyo',
    log_retention_days: 7,
    default_language: 'en',
  });
  await site.restart();
  expect(site.rubric.config.log_retention_days).toBe(7);
});

test('any key can be an environment variable, a plugin’s too', async () => {
  const environment = {
    RUBRIC_PRIVATE_SYSTEM: 'yes',
    RUBRIC_TRUSTED_PROXIES: '10.0.0.1, 10.1.0.0/16',
    RUBRIC_DEFAULT_PAGE_SIZE: '7',
    RUBRIC_PROBE_SPEED: '3',
    RUBRIC_MARKDOWN_ENABLED: 'false',
  };
  let settings;
  const setup = (plugin) => {
    settings = plugin.settings;
  };
  const { rubric } = await createSite(
    withPlugin(setup, { environment }, { settings: { speed: z.number().default(1) } }),
  );
  expect(rubric.config).toMatchObject({
    private_system: true,
    trusted_proxies: ['10.0.0.1', '10.1.0.0/16'],
  });
  expect([settings.speed, rubric.settings.get('default_page_size')]).toEqual([3, 7]);
  expect(rubric.textFilters.registry.keys()).not.toContain('markdown');
});

test.each([
  [{ config: { port: 'eighty' } }, 'The setting port is not valid. It must be a number.'],
  [{ config: { port: 70000 } }, 'The setting port is not valid. It must be at most 65535.'],
  [
    { config: { uri_root: 'example.org' } },
    'The setting uri_root is not valid. It must be an address',
  ],
  [{ config: { log_level: 'loud' } }, 'log_level is not valid. Choose one of: debug, info'],
  [
    { config: { trusted_proxies: ['proxy'] } },
    'trusted_proxies is not valid. It must list IP addresses',
  ],
  [
    { config: { default_page_size: 0 } },
    'The setting default_page_size is not valid. It must be at least 1.',
  ],
  [
    { config: { privat_system: true } },
    'There is no setting privat_system. Did you mean private_system?',
  ],
  [
    { environment: { RUBRIC_PRIVATE_SYSTEM: 'maybe' } },
    'RUBRIC_PRIVATE_SYSTEM: The setting private_system is not valid.',
  ],
  [{ files: { 'rubric-config.json': '{"port": ' } }, /Cannot read .*rubric-config.json: /],
  [{ files: { 'rubric-config.json': '[]' } }, 'must hold one JSON object'],
  [
    {
      config: { database_url: undefined },
      files: { 'data/site.db': 'not a database, but long enough to have a header' },
    },
    /Cannot read .*site.db: /,
  ],
])('a site does not start with %j', async (options, message) => {
  await expect(createSite(options)).rejects.toThrow(message);
});

test('a key that is like no other is only a warning', async () => {
  const site = await createSite({ config: { colour_of_the_sky: 'blue' } });
  expect(await site.activity()).toEqual(['There is no setting colour_of_the_sky.']);
});

test('storing several settings is all or nothing', async () => {
  const { rubric } = await createSite();
  expect(
    (await rubric.storedSettings.save({ basename: 'New', time_zone: 'Mars/Olympus' })).field,
  ).toBe('time_zone');
  await rubric.storedSettings.refresh();
  expect(rubric.config.basename).toBe('Rubric');
});

testOnSqlite('the data folder and its files are for the owner alone', async () => {
  const { dataDir } = (await createSite()).rubric;
  const modes = ['', 'secret.key', 'site.db', 'site.db-wal'].map(
    (name) => statSync(join(dataDir, name)).mode & 0o777,
  );
  expect(modes).toEqual([0o700, 0o600, 0o600, 0o600]);
});

test('a program opens the nearest site, which becomes the instance and has one of each service', async () => {
  const { dir } = await createSite({ config: { basename: 'Near' }, files: { 'a/b/c': '' } });
  const site = await openSite({ directory: join(dir, 'a/b'), environment: {} });
  class Counter {}
  expect([Rubric.instance() === site, site.config.basename]).toEqual([true, 'Near']);
  expect(site.instanceOf(Counter)).toBe(site.instanceOf(Counter));
  await site.close();
  expect(() => Rubric.instance()).toThrow('No site is open');
});
