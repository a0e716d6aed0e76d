import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { jest } from '@jest/globals';
import { DAY, HOUR, now, sql } from 'rubric-cms';
import { Entries } from 'rubric-cms/plugins/rubric';
import { Announcer, Blogs, WeblogPublisher } from 'rubric-cms/plugins/weblog';
import { createTestSite } from 'rubric-cms/testing';
import { ACCEPTED, listenForPings, THANKS } from '../../core/pings/listeners.ts';
import { textsIn } from '../../support/markup.ts';
import { addEntry, sitesForEachTest, withPlugin } from '../../support/sites.ts';
import { addBlog, contentsOf, JANUARY_2007 } from './blogging.ts';

const startSite = sitesForEachTest();
const built = [];
let site;
beforeAll(async () => {
  const setup = (plugin) =>
    plugin.addCallback('BuildPage', 5, (_callback, { path }) => void built.push(path));
  const config = { http_allowed_hosts: ['127.0.0.1'], uri_root: 'http://127.0.0.1' };
  site = await createTestSite(withPlugin(setup, { config }));
});
afterAll(() => site.close());

const pagesIn = (files) =>
  Object.keys(files)
    .filter((path) => path.endsWith('.html'))
    .sort();
const tag = (name) => ({ name, value: null });

test('a post gets its page, its archives in the blog’s time zone, the feeds and the sitemap', async () => {
  const { post, files } = await addBlog(site, 'ann', {
    timeZone: 'Pacific/Auckland',
    address: 'https://ann.test/log',
  });
  await post({
    title: 'Tides <b>',
    body: '<img src="/sea.png"> High <script>x</script>water',
    tags: [tag('Sea life'), { name: '@markup', value: 'html' }],
  });
  const all = await files();
  expect(pagesIn(all)).toEqual([
    '2007/01/28-week/index.html',
    '2007/02/01/index.html',
    '2007/02/index.html',
    '2007/02/tides-b.html',
    '2007/index.html',
    'archives/index.html',
    'author/ann/index.html',
    'index.html',
    'tag/sea_life/index.html',
  ]);
  const url = 'https://ann.test/log/2007/02/tides-b.html';
  const page = all['2007/02/tides-b.html'];
  expect(page).toContain(`<meta property="og:url" content="${url}">`);
  expect(page).toContain('<meta property="og:title" content="Tides &lt;b&gt;">');
  expect(page).toContain('og:description" content="High water"');
  expect(page).toContain('og:image" content="https://ann.test/sea.png"');
  expect(page).not.toContain('<script');
  expect(textsIn(all['atom.xml'], 'title')).toEqual(['ann', 'Tides <b>']);
  expect(textsIn(all['rss.xml'], 'link')).toContain(url);
  expect(textsIn(all['sitemap.xml'], 'loc')).toContain(url);
});

test('every link between the files leads to one, with archives on or off', async () => {
  const { blog, call, post, files } = await addBlog(site, 'links', {
    settings: { weblog_page_size: 2 },
  });
  for (const day of [1, 2, 3, 4, 40])
    await post({
      title: `日記 ${day}`,
      created: JANUARY_2007 + day * DAY,
      tags: [tag('c++'), tag('c#')],
    });
  await post({ title: 'About', isPage: true });
  const deadLinks = (all) =>
    pagesIn(all).flatMap((path) =>
      [...all[path].matchAll(/href="(\.[^"]*)"/g)]
        .map(([, href]) =>
          decodeURI(new URL(href, `http://x/${path}`).pathname.replace(/\/$/, '/index.html')).slice(
            1,
          ),
        )
        .filter((target) => !all[target]),
    );
  const all = await files();
  expect(pagesIn(all)).toEqual(
    expect.arrayContaining(['page/1/index.html', 'page/2/index.html', 'about.html']),
  );
  expect(all['2007/02/日記-2.html']).toMatch(/rel="prev".*日記 1.*rel="next".*日記 3/s);
  expect([deadLinks(all), all['atom.xml'].includes('About')]).toEqual([[], false]);

  const types = ['daily', 'weekly', 'monthly', 'yearly', 'tag', 'author'];
  const settings = Object.fromEntries(types.map((type) => [`weblog_${type}_archives`, false]));
  await call(Blogs, (blogs) => blogs.update(blog, { settings }));
  const bare = await files();
  expect([deadLinks(bare), pagesIn(bare).filter((path) => path.endsWith('index.html'))]).toEqual([
    [],
    ['archives/index.html', 'index.html'],
  ]);
});

test('an edit builds only the pages that show the post, and a new title leaves the slug', async () => {
  const off = {
    weblog_daily_archives: false,
    weblog_weekly_archives: false,
    weblog_author_archives: false,
  };
  const { blog, call, post, files } = await addBlog(site, 'few', { settings: off });
  const posts = [];
  for (let month = 0; month < 25; month++)
    posts.push(await post({ title: `Post ${month}`, created: JANUARY_2007 + month * 31 * DAY }));
  await files();
  const builtBy = async (Class, work) => {
    built.length = 0;
    await call(Class, work);
    await files();
    return built.toSorted();
  };
  const { entry } = posts[2];
  const lists = [
    '2007/04/index.html',
    '2007/04/post-2.html',
    '2007/index.html',
    'page/1/index.html',
    'sitemap.xml',
  ];
  expect(await builtBy(Entries, (entries) => entries.update(entry, { body: 'New' }))).toEqual(
    lists,
  );
  expect(await builtBy(Entries, (entries) => entries.update(entry, { title: 'Other' }))).toEqual(
    expect.arrayContaining(['2007/03/post-1.html', '2007/04/post-2.html', '2007/05/post-3.html']),
  );
  expect(await builtBy(WeblogPublisher, (publisher) => publisher.rebuildIndexes(blog))).toEqual([
    'archives/index.html',
    'atom.xml',
    'index.html',
    'rsd.xml',
    'rss.xml',
    'sitemap.xml',
  ]);
});

test('a blog publishes its members’ public entries that have one of its tags, however they are saved', async () => {
  const { client, files } = await addBlog(site, 'picky', { tags: ['Blog'] });
  await client.post('/post', {
    title: 'Shown',
    uri: 'http://link.test/',
    tags: 'blog',
    submit: 'save',
  });
  await addEntry(site, 'stranger', { title: 'Hush', tags: 'blog' });
  for (const fields of [
    { tags: 'other' },
    { tags: 'blog @private' },
    { tags: 'blog @nolist' },
    { tags: 'blog', status: 'draft' },
  ]) {
    await addEntry(site, 'picky', { title: 'Hush', ...fields });
  }
  const all = await files();
  expect(all['index.html']).toContain('href="http://link.test/">Shown');
  expect(JSON.stringify(all)).not.toMatch(/hush/i);
});

test('a scheduled post appears when its time comes', async () => {
  const { post, files } = await addBlog(site, 'later');
  const { entry } = await post({ title: 'Soon', created: now() + HOUR });
  expect([entry.status, (await files())['index.html'].includes('Soon')]).toEqual([
    'scheduled',
    false,
  ]);
  const clock = jest.spyOn(Date, 'now').mockReturnValue(entry.created * 1000);
  const later = await files().finally(() => clock.mockRestore());
  expect(later['index.html']).toContain('Soon');
});

test('the Publishing page follows a rebuild from its progress to its end', async () => {
  const own = await startSite();
  const { client, path, files, blog, call } = await addBlog(own, 'ann');
  await files();
  own.rubric.jobs.handlers.remove('publish');
  await client.post(`${path}/rebuild`);
  await own.rubric.db.rows(sql`update publications set done = 200, total = 1200`);
  const running = await client.get(`${path}/rebuild`);
  expect([running.headers.refresh, running.text]).toEqual([
    '2',
    expect.stringMatching(/<progress value="200" max="1200">.*200 of 1,200/s),
  ]);
  await call(WeblogPublisher, (publisher) => publisher.rebuild(blog));
  const ended = await client.get(`${path}/rebuild`);
  expect([ended.headers.refresh, ended.text]).toEqual([
    undefined,
    expect.stringContaining('is up to date'),
  ]);
});

test('a theme replaces some templates, and an error in one names the file and the line and changes nothing', async () => {
  const file = 'alt_tmpl/themes/bare/entry.hbs';
  site.write(file, '<h1>{{post.title}}</h1>');
  const { post, files, client, path } = await addBlog(site, 'themed', {
    settings: { weblog_theme: 'bare' },
  });
  await post({ title: 'One' });
  const before = await files();
  expect([before['2007/01/one.html'], before['index.html'].includes('masthead')]).toEqual([
    '<h1>One</h1>',
    true,
  ]);

  for (const fault of [
    '{{/if}}',
    '{{shout post}}',
    '{{iso_time post}}',
    '{{> part}}',
    '<MT_INCLUDE name="none">',
  ]) {
    site.write(file, `<h1>\n{{post.title}}\n${fault}\n`);
    await post({ title: 'Two' });
    expect(await files()).toEqual(before);
    expect((await client.get(`${path}/rebuild`)).text).toMatch(
      /themes\/bare\/entry\.hbs: .*line 3/s,
    );
  }
  site.write(file, '<h2>{{post.title}}</h2>');
  await client.post(`${path}/rebuild`);
  expect(await files()).toMatchObject({
    '2007/01/one.html': '<h2>One</h2>',
    '2007/01/two-5.html': '<h2>Two</h2>',
  });
});

test('pings go out once, after the page is there, and not for a draft', async () => {
  let folder;
  const pageExisted = [];
  const server = await listenForPings((path) => {
    pageExisted.push(existsSync(join(folder, '2007/01/news.html')));
    return path === '/tb' ? ACCEPTED : THANKS;
  });
  const weblog = await addBlog(site, 'pinging', {
    settings: { weblog_ping_services: [`${server.url}/rpc`] },
  });
  const { call, post, files } = weblog;
  folder = weblog.folder;
  try {
    const draft = await post({ title: 'News', status: 'draft', pingUrls: [`${server.url}/tb`] });
    await files();
    expect(await call(Announcer, (announcer) => announcer.needsPing(draft))).toEqual([]);
    for (const body of ['First', 'Second']) {
      await call(Entries, (entries) => entries.update(draft.entry, { status: 'published', body }));
      await files();
    }
    expect(pageExisted).toEqual([true, true]);
    expect(server.at('/rpc')[0].body).toContain('/sites/pinging/');
    expect(new URLSearchParams(server.at('/tb')[0].body).get('excerpt')).toBe('First');
  } finally {
    server.close();
  }
});

test('the editor names the TrackBack addresses that have not accepted a post', async () => {
  const server = await listenForPings((path) => (path === '/yes' ? ACCEPTED : THANKS));
  try {
    const { client, path, post, files } = await addBlog(site, 'unheard');
    const { entry } = await post({
      title: 'News',
      pingUrls: [`${server.url}/yes`, `${server.url}/no`],
    });
    await files();
    const { text } = await client.get(`${path}/edit/${entry.id}`);
    expect(text.match(/\w+(?= has not accepted it)/g)).toEqual(['no']);
  } finally {
    await site.rubric.db.rows(sql`delete from jobs where kind = 'trackback'`);
    server.close();
  }
});

test('Rubric serves the files, and nothing beside them', async () => {
  const { post, files } = await addBlog(site, 'served');
  await post({ title: 'Été' });
  const all = await files();
  const guest = site.guest();
  expect((await guest.get('/sites/served/')).text).toBe(all['index.html']);
  expect((await guest.get('/sites/served/2007/01/ete.html')).status).toBe(200);
  expect((await guest.get('/sites/served')).location).toBe('/sites/served/');
  expect((await guest.get('/sites/served/2007')).location).toBe('/sites/served/2007/');
  for (const path of ['served/%2e%2e/%2e%2e/site.db', '..%2f/site.db', 'served/none', 'none/']) {
    expect([path, (await guest.get(`/sites/${path}`)).status]).toEqual([path, 404]);
  }
});

test('a large blog’s sitemap is an index of parts, and its bodies are formatted like any other', async () => {
  const off = Object.fromEntries(
    ['daily', 'weekly', 'monthly', 'yearly', 'author'].map((type) => [
      `weblog_${type}_archives`,
      false,
    ]),
  );
  const { user, call, files } = await addBlog(site, 'large', {
    settings: { ...off, weblog_page_size: 200 },
  });
  const tags = [{ name: '@markup', value: 'markdown' }];
  const drafts = Array.from({ length: 1001 }, (_, index) => {
    return {
      owner: user,
      title: `n${index}`,
      body: `*${index}*<script>x</script>`,
      tags,
      created: JANUARY_2007 + index,
    };
  });
  const [first] = await call(Entries, (entries) => entries.createMany(drafts));
  const all = await files();
  expect(all['2007/01/n700.html']).toContain('<p><em>700</em></p>');
  expect(
    ['sitemap.xml', 'sitemap-1.xml', 'sitemap-2.xml'].map(
      (path) => textsIn(all[path], 'loc').length,
    ),
  ).toEqual([2, 1001, 1]);
  await call(Entries, (entries) => entries.remove([first]));
  const after = await files();
  expect([
    textsIn(after['sitemap.xml'], 'loc').length,
    Object.keys(after).filter((path) => path.startsWith('sitemap-')),
  ]).toEqual([1001, []]);
});

test('commands add, rebuild and remove blogs; new users get one; a private site serves none', async () => {
  const config = {
    weblog_provision_new_users: true,
    private_system: true,
    uri_root: 'http://127.0.0.1',
    transfer_enabled: false,
  };
  const own = await startSite({ config });
  await addEntry(own, 'Zed', { title: 'Hello', tags: 'x' });
  await own.finishJobs();
  expect(await own.command(['blog', 'add', 'notes', '--user', 'zed', '--tags', 'x'])).toMatchObject(
    { code: 0 },
  );
  expect(
    JSON.parse((await own.command(['blog', 'list', '--json'])).stdout).blogs.map(
      ({ slug }) => slug,
    ),
  ).toEqual(['notes', 'zed']);
  const folder = join(own.dir, 'data/sites/notes');
  rmSync(join(folder, 'index.html'));
  const { stdout } = await own.command(['rebuild', '--blog', 'notes', '--json']);
  expect(JSON.parse(stdout)).toEqual({ written: 1, unchanged: 13, removed: 0 });
  expect((await own.guest().get('/sites/notes/')).status).toBe(404);
  expect(await own.command(['blog', 'add', '../up', '--user', 'zed'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('short name'),
  });

  await own.command(['blog', 'remove', 'notes']);
  const zed = await own.user('zed');
  await own.rubric.run(() => own.rubric.users.remove(zed));
  await own.finishJobs();
  expect(contentsOf(join(own.dir, 'data/sites'))).toEqual({});
});

test('what changed while the plugin was off is published once it is on again', async () => {
  const config = { uri_root: 'http://127.0.0.1' };
  const own = await startSite({ config });
  const { post, call, files } = await addBlog(own, 'ann');
  const { entry } = await post({ title: 'Hush' });
  await files();
  const restartWith = (weblog_enabled) => {
    own.configure({ ...config, weblog_enabled });
    return own.restart();
  };
  await restartWith(false);
  await call(Entries, (entries) => entries.update(entry, { status: 'draft' }));
  await restartWith(true);
  await own.rubric.run(() => own.rubric.tasks.run(['resume_publishing']));
  expect(JSON.stringify(await files())).not.toContain('Hush');
});
