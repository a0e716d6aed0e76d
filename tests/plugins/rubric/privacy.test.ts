// Walks every page in every format before and after private entries exist. If nothing of them
// shows, whether title, tag, link or count, then every answer is the same to the byte.

import { applications } from 'rubric-cms';
import { listingFormats, uriHash } from 'rubric-cms/plugins/rubric';
import { createTestSite } from 'rubric-cms/testing';
import { addEntry } from '../../support/sites.ts';

const SHARED_LINK = 'http://shared.test/';
const SECRET_LINK = 'http://hush.test/';
const MARCH_2005 = 1110897000;
const SECRET_IDS = [3, 4, 5, 6];
const TRASHED_ID = 7;

const QUERIES = [
  ...[
    '',
    '?q=hush',
    '?q=-hush',
    '?q=%23common+or+site:hush.test+or+is:private',
    '?like=hush',
    '?long_form=1',
    '?order_by=modified',
    '?per_page=1&page=2',
    `?uri=${SECRET_LINK}`,
  ],
  ...[
    'tags/hush',
    'tags/common',
    'tags/@private',
    'tags/@trashed',
    'nested_tags/common',
    'exact_tags',
    'first_only/0',
    'has_link/0',
    'created_on/2005',
  ].map((query) => `/${query}`),
];

/** Beside these, every path without parameters that any mode declares. */
const FILLED_IN = {
  entries: QUERIES.map((query) => `/entries${query}`),
  user: ['/~ann', '/~ann/common', '/user/ann/hush'],
  tag: ['/tag/hush', '/tag/common'],
  link: [SHARED_LINK, SECRET_LINK].flatMap((uri) => [`/link?uri=${uri}`, `/link/${uriHash(uri)}`]),
  entry: [1, 2, ...SECRET_IDS, TRASHED_ID].map((id) => `/entry/${id}`),
  post: [
    `/post?uri=${SECRET_LINK}`,
    ...SECRET_IDS.flatMap((id) => [`/post?copy=${id}`, `/post?entryid=${id}`]),
  ],
  edit: [`/edit?uri=${SECRET_LINK}`, ...SECRET_IDS.map((id) => `/edit/${id}`)],
  delete: SECRET_IDS.map((id) => `/delete/${id}`),
  link_advice: [SHARED_LINK, SECRET_LINK, 'https://www.hush.test'].map(
    (uri) => `/post/advice?uri=${uri}`,
  ),
  own_tags: ['/tags?containing=hu'],
  edit_tags: ['/tags/edit?tag=hush'],
  tag_cloud: ['/tag_cloud?user=ann'],
  calendar: ['/calendar', '/calendar/2005/03'],
  doc: ['/doc/help'],
};

function pathsToWalk(site) {
  const { modes } = site.rubric.registry(applications).get('main');
  const ofPlugins = modes.entries().filter(({ owner }) => owner !== 'core');
  const paths = ofPlugins.flatMap(({ key, item: { paths = [], methods } }) => {
    if (!methods.GET) return [];
    const plain = paths.filter((path) => !/[:*]/.test(path));
    const secretIds = paths.filter((path) => /^[^:*{]*:id[^:*{]*$/.test(path));
    const filled = secretIds.flatMap((path) => SECRET_IDS.map((id) => path.replace(':id', id)));
    return [...plain, ...filled, ...(FILLED_IN[key] ?? []), `/?__mode=${key}&id=${SECRET_IDS[0]}`];
  });
  const formats = ['html', ...site.rubric.registry(listingFormats).keys()];
  const withFormat = (path, format) => `${path}${path.includes('?') ? '&' : '?'}format=${format}`;
  return [...new Set(paths)].flatMap((path) => formats.map((format) => withFormat(path, format)));
}

async function walk(client, paths) {
  const answers = {};
  for (const path of paths) {
    // Remembered in the session, so it is given every time.
    const { status, text, location } = await client.get(
      path.includes('per_page') ? path : `${path}&per_page=25`,
    );
    answers[path] = { status, text, location };
  }
  return answers;
}

test('no page tells a guest, another user or an administrator of a private entry', async () => {
  const site = await createTestSite({ config: { one_entry_per_link: false } });
  try {
    await addEntry(site, 'ann', {
      title: 'Open',
      uri: SHARED_LINK,
      tags: 'common',
      created: MARCH_2005,
    });
    await addEntry(site, 'ben', {
      title: 'Also open',
      uri: SHARED_LINK,
      tags: 'common',
      created: MARCH_2005,
    });
    const strangers = [site.guest(), await site.as('ben'), await site.admin()];
    const paths = pathsToWalk(site);
    const before = await Promise.all(strangers.map((client) => walk(client, paths)));

    const secret = { title: 'Hush', description: 'hush', body: 'hush', created: MARCH_2005 };
    const secrets = [
      await addEntry(site, 'ann', {
        ...secret,
        uri: SECRET_LINK,
        tags: '@private hush COMMON common/hush',
      }),
      await addEntry(site, 'ann', { ...secret, uri: SHARED_LINK, tags: '@Private hush' }),
      await addEntry(site, 'ann', { ...secret, tags: '@private @nolist', created: undefined }),
      await addEntry(site, 'ann', { ...secret, status: 'draft' }),
    ];
    expect(secrets.map((entry) => entry.id)).toEqual(SECRET_IDS);
    await addEntry(site, 'ann', { ...secret, uri: SHARED_LINK, tags: 'hush common' });
    expect((await (await site.as('ann')).post(`/delete/${TRASHED_ID}`)).status).toBe(302);
    expect(await Promise.all(strangers.map((client) => walk(client, paths)))).toEqual(before);

    const own = Object.values(await walk(await site.as('ann'), paths));
    expect(own.filter(({ text }) => text.includes('Hush')).length).toBeGreaterThan(100);
    expect((await site.activity()).join()).not.toMatch(/hush/i);
  } finally {
    await site.close();
  }
}, 180_000);

test('a private site shows a guest nothing but the way in', async () => {
  const site = await createTestSite({ config: { private_system: true } });
  try {
    await addEntry(site, 'ann', {
      title: 'Hush',
      uri: SHARED_LINK,
      tags: 'common',
      created: MARCH_2005,
    });
    for (const [path, { status, text }] of Object.entries(
      await walk(site.guest(), pathsToWalk(site)),
    )) {
      expect([path, text.includes('Hush'), status < 500]).toEqual([path, false, true]);
    }
    expect((await site.guest().get('/entry/1')).location).toBe('/login?then_goto=%2Fentry%2F1');
    expect((await site.guest().get('/style/rubric.css')).status).toBe(200);
    expect((await (await site.as('cy', { role: 'reader' })).get('/')).text).toContain('Hush');
  } finally {
    await site.close();
  }
});
