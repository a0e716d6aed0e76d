// Every link that is saved here leads to a mock. Each mock, with its own port, counts as one host.

import {
  answer,
  endless,
  hangUp,
  mocksForEachTest,
  redirect,
  stall,
} from '../../core/outbound/mock-server.ts';
import { linksOf, textOf } from '../../support/markup.ts';
import { addEntry, listing, sitesForEachTest, titlesAt } from '../../support/sites.ts';
import { clockForEachTest } from '../rubric/clock.ts';

const startMock = mocksForEachTest();
const createSite = sitesForEachTest();
const passDays = clockForEachTest();

/** A site with an entry for each route of each mock, titled with its path. */
async function siteLinkingTo(mocks, config = {}) {
  const site = await createSite({
    config: {
      http_allowed_hosts: ['127.0.0.1'],
      archive_host_pause: 0,
      archive_check_links: true,
      ...config,
    },
  });
  for (const { url, routes } of mocks) {
    for (const title of Object.keys(routes))
      await addEntry(site, 'ann', { title, uri: url + title, created: 1_110_897_000 });
  }
  const check = () => site.rubric.run(() => site.rubric.tasks.run(['archive_checks']));
  async function checkDaily(days) {
    for (let day = 0; day < days; day++) {
      await check();
      passDays(1);
    }
  }
  const broken = async () => (await titlesAt(site.guest(), '/entries?q=is:broken')).sort();
  return { site, check, checkDaily, broken };
}

const status = (code) => answer('', { status: code });
const linkcheck = async (site, ...flags) =>
  JSON.parse((await site.command(['linkcheck', '--json', ...flags])).stdout);

test('a link is broken after failing on three days, and being turned away never counts', async () => {
  const failing = {
    '/404': status(404),
    '/500': status(500),
    '/503': status(503),
    '/dead': hangUp,
    '/loop': redirect('/loop'),
  };
  const others = {
    '/401': status(401),
    '/403': status(403),
    '/429': status(429),
    '/endless': endless(),
    '/ok': status(200),
  };
  const mock = await startMock({ ...failing, ...others });
  const witness = await startMock({ '/up': status(200) });
  const { site, checkDaily, broken } = await siteLinkingTo([mock, witness], {
    archive_check_every_days: 1,
  });
  for (let run = 0; run < 3; run++) await linkcheck(site);
  await checkDaily(2);
  expect(await broken()).toEqual([]);
  await checkDaily(1);
  expect(await broken()).toEqual(Object.keys(failing));

  mock.routes['/404'] = status(200);
  await checkDaily(1);
  expect(await broken()).not.toContain('/404');
});

test('an outage of our own network counts for nothing', async () => {
  const mocks = [await startMock({ '/a': status(200) }), await startMock({ '/b': status(200) })];
  const { site, checkDaily, broken } = await siteLinkingTo(mocks, { archive_check_every_days: 1 });
  await checkDaily(1);
  mocks[0].routes['/a'] = hangUp;
  mocks[1].routes['/b'] = status(502);
  await checkDaily(4);
  expect(await broken()).toEqual([]);
  expect(await linkcheck(site)).toMatchObject({ offline: true, unclear: 2, failing: 0 });

  mocks[1].routes['/b'] = status(200);
  passDays(1);
  await checkDaily(3);
  expect(await broken()).toEqual(['/a']);
});

test('an address that the guard refuses is neither visited nor broken', async () => {
  const mock = await startMock({ '/inside': status(404) });
  const { checkDaily, broken } = await siteLinkingTo([mock], {
    http_allowed_hosts: [],
    archive_check_every_days: 1,
  });
  await checkDaily(3);
  expect([await broken(), mock.requests]).toEqual([[], []]);
});

test('a broken link offers the Wayback Machine to all, and the saved copy to its owner', async () => {
  const mock = await startMock({ '/page': answer('<p>Once there was a page.</p>') });
  const { site, checkDaily, broken } = await siteLinkingTo([mock], { archive_save_copies: true });
  await site.finishJobs();
  mock.routes['/page'] = status(410);
  await checkDaily(3);
  const ann = await site.as('ann');
  const wayback = `https://web.archive.org/web/20050315/${mock.url}/page`;
  for (const path of ['/', '/entry/1']) {
    expect(linksOf(await ann.get(path))).toEqual(
      expect.arrayContaining([wayback, '/saved_copy/1']),
    );
    expect(
      linksOf(await site.guest().get(path)).filter((link) => /archive|copy/.test(link)),
    ).toEqual([wayback]);
  }
  await ann.post('/post', { entryid: 1, uri: `${mock.url}/elsewhere` });
  expect(await broken()).toEqual([]);
});

test('a permanent redirect is offered to the owner as an update, and never applied unasked', async () => {
  const mock = await startMock({
    '/old#part': status(500),
    '/temporary': redirect('/new', 302),
    '/mixed': redirect('/temporary', 301),
  });
  const { site, check } = await siteLinkingTo([mock]);
  Object.assign(mock.routes, { '/old': redirect('/new', 301), '/new': status(200) });
  await check();
  const ann = await site.as('ann');
  const moved = async () =>
    (await listing(ann, '/entries?q=is:moved')).entries.map((entry) => entry.uri);
  expect(await moved()).toEqual([`${mock.url}/old#part`]);
  expect(textOf((await ann.get('/entry/1')).text)).toContain(
    `${mock.url}/new#part Update the link`,
  );
  expect((await site.guest().get('/entry/1')).text).not.toContain('/new');

  await ann.post('/itemset_action', { _type: 'entry', action_name: 'follow_moves', id: [1, 2] });
  expect([(await listing(ann, '/entry/1')).entries[0].uri, await moved()]).toEqual([
    `${mock.url}/new#part`,
    [],
  ]);
});

test('requests are bounded in number, and each host gets one at a time with a pause', async () => {
  let open = 0;
  let most = 0;
  const slowly = (response) => {
    open += 1;
    most = Math.max(most, open);
    setTimeout(() => {
      open -= 1;
      response.end();
    }, 50);
  };
  const mocks = await Promise.all(
    [1, 2, 3, 4].map(() => startMock({ '/a': slowly, '/b': slowly })),
  );
  const { site, check } = await siteLinkingTo(mocks, {
    archive_concurrency: 2,
    archive_host_pause: 0.5,
  });
  await addEntry(site, 'ben', { uri: `${mocks[0].url}/a` });
  await check();
  await check();
  expect(most).toBe(2);
  for (const { requests } of mocks) {
    expect(requests).toHaveLength(2);
    expect(requests[1].time - requests[0].time).toBeGreaterThan(500);
  }
});

test('rubric linkcheck works while the schedule is off, and reports what is not working', async () => {
  const mock = await startMock({
    '/ok': status(200),
    '/gone': status(404),
    '/slow': stall,
    '/trashed': status(404),
  });
  const { site } = await siteLinkingTo([mock], { archive_check_links: false, http_timeout: 0.7 });
  await (await site.as('ann')).post('/delete/4');
  await addEntry(site, 'ben', { uri: 'mailto:ben@example.org' });
  expect(await site.command(['linkcheck'])).toEqual({
    code: 0,
    stderr: '',
    stdout: [
      `failing\t2\t${mock.url}/gone\tThe site answered with status 404.`,
      `failing\t3\t${mock.url}/slow\tThere was no answer within 0.7 s.`,
      '3 links were checked.\n',
    ].join('\n'),
  });
  expect([
    (await linkcheck(site, '--due')).checked,
    (await linkcheck(site, '--user', 'ben')).checked,
  ]).toEqual([0, 0]);
  expect(await site.command(['linkcheck', '--user', 'cy'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('“cy”'),
  });

  site.configure({ outbound_http: false });
  expect(await site.command(['linkcheck'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('turned off'),
  });
});
