import { openSite } from 'rubric-cms';
import { page, sitesForEachTest, testOnSqlite, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();

/** Serves /count, which says how often it has been built, and for whom. */
function countingSite({ setup = () => {}, config, ...definition } = {}) {
  let builds = 0;
  const count = (app) => {
    if (app.param('remember')) app.session.set('x', 1);
    return app.buildPage('count', { builds: ++builds });
  };
  const addAll = (plugin) => {
    plugin.addRunMode(page('count', count, { access: 'visitor', cacheable: true }));
    setup(plugin);
  };
  const files = {
    'alt_tmpl/count.hbs': '{{builds}} {{language_tag}} {{author_name}}',
    'l10n/eo.json': '{}',
  };
  return createSite(withPlugin(addAll, { files, config }, definition));
}

const textAt = async (client, path = '/count', headers = {}) =>
  (await client.get(path, { headers })).text.trim();

// On PostgreSQL a write to any database of the server empties the cache, and other tests write.
testOnSqlite('guests share a page, with its headers, for each address and language', async () => {
  const site = await countingSite();
  const [first, second] = [await site.guest().get('/count'), await site.guest().get('/count')];
  expect([second.text, { ...second.headers, date: 0 }]).toEqual([
    first.text,
    { ...first.headers, date: 0 },
  ]);
  expect(
    (await site.guest().get('/count', { headers: { 'if-none-match': first.headers.etag } })).status,
  ).toBe(304);
  expect([
    await textAt(site.guest(), '/count?a'),
    await textAt(site.guest(), '/count', { 'accept-language': 'eo' }),
  ]).toEqual(['2 en', '3 eo']);
});

test('a write by another process is seen at once', async () => {
  const site = await countingSite();
  await textAt(site.guest());
  const other = await openSite({
    directory: site.dir,
    environment: { RUBRIC_LOG_LEVEL: 'silent' },
  });
  await other.storedSettings.save({ private_system: true });
  await other.close();
  expect((await site.guest().get('/count')).status).toBe(302);
});

test('a user’s page is neither kept nor answered from the cache, however they are known', async () => {
  const site = await countingSite({
    config: { trusted_proxies: ['loopback'], remote_user_header: 'Remote-User' },
  });
  const ann = await site.as('ann');
  const byHeader = () => textAt(site.guest(), '/count', { 'remote-user': 'ann' });
  const texts = [
    await textAt(ann),
    await byHeader(),
    await textAt(site.guest()),
    await textAt(ann),
    await byHeader(),
  ];
  expect(texts).toEqual(['1 en ann', '2 en ann', '3 en', '4 en ann', '5 en ann']);
});

test('a page that sets a cookie is not kept', async () => {
  const site = await countingSite();
  expect([
    await textAt(site.guest(), '/count?remember=1'),
    await textAt(site.guest(), '/count?remember=1'),
  ]).toEqual(['1 en', '2 en']);
});

test.each(['prerun', 'template_param.count', 'teardown'])(
  'a plugin’s %s callback runs for every request',
  async (point) => {
    let calls = 0;
    const site = await countingSite({
      setup: (plugin) => plugin.addCallback(point, 5, () => void calls++),
    });
    for (let turn = 0; turn < 3; turn++) await textAt(site.guest());
    expect(calls).toBe(3);
  },
);

testOnSqlite('unless the plugin says that it is cacheable', async () => {
  const site = await countingSite({
    cacheable: true,
    setup: (plugin) => plugin.addCallback('template_param', 5, () => {}),
  });
  expect([await textAt(site.guest()), await textAt(site.guest())]).toEqual(['1 en', '1 en']);
});
