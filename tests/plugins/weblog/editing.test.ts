import { Blogs } from 'rubric-cms/plugins/weblog';
import { createTestSite } from 'rubric-cms/testing';
import { alertOf, fieldOf } from '../../support/markup.ts';
import { addBlog, PNG, postMultipart } from './blogging.ts';

let site;
beforeAll(async () => {
  site = await createTestSite({ config: { weblog_max_upload_size: 1000 } });
});
afterAll(() => site.close());

const idIn = ({ location }) => Number(location.split('/').at(-1));

test('a preview saves nothing, a draft publishes nothing, and publishing gives the slug', async () => {
  const { client, path, files, entry } = await addBlog(site, 'ann', {
    tags: ['blog'],
    timeZone: 'Asia/Tokyo',
  });
  const fields = { title: 'Working title', body: '*Salt*', markup: 'markdown', tags: '' };
  expect((await client.post(`${path}/write`, { ...fields, action: 'preview' })).text).toContain(
    '<em>Salt</em>',
  );
  expect((await client.get(path)).text).not.toContain('Working title');

  const draft = await client.post(`${path}/write`, { ...fields, action: 'draft' });
  expect(JSON.stringify(await files())).not.toContain('Salt');
  expect(fieldOf(await client.get(draft.location), 'date')).toBe('');
  await client.post(draft.location, {
    title: 'Tides',
    date: '2007-02-01T00:30',
    action: 'publish',
  });
  expect((await files())['2007/02/tides.html']).toContain('<em>Salt</em>');
  expect((await entry(idIn(draft))).created).toBe(Date.UTC(2007, 0, 31, 15, 30) / 1000);
});

test.each([
  [{ title: '' }, 400, 'needs a title'],
  [{ date: '2007-02-30T10:00' }, 400, 'not a date'],
  [{ slug: 'Index' }, 409, 'is taken'],
  [{ ping_urls: 'javascript:x' }, 400, 'not a web address'],
])('%j is refused, and what was typed comes back', async (fault, status, message) => {
  const { client, path } = await addBlog(site, `refused-${Object.keys(fault)}`);
  const response = await client.post(`${path}/write`, {
    title: 'Kept',
    body: 'My <words>',
    action: 'publish',
    ...fault,
  });
  expect([response.status, fieldOf(response, 'body')]).toEqual([status, 'My <words>']);
  expect(alertOf(response)).toContain(message);
  expect((await client.get(path)).text).not.toContain('Kept');
});

test.each([
  ['the editor', (path, id) => [`${path}/edit/${id}`, `${path}/edit/${id}`, 'version']],
  ['the form of notes', (_path, id) => [`/edit/${id}`, '/post', 'entry_version']],
])('in %s, the second of two tabs is told, and may then save', async (name, placesOf) => {
  const { client, path, post, entry } = await addBlog(site, `tabs${name.length}`);
  const { id } = (await post({ title: 'Tides', body: 'Old' })).entry;
  const [page, target, field] = placesOf(path, id);
  const save = (body, from, title = 'Tides') =>
    client.post(target, {
      entryid: id,
      title,
      body,
      [field]: fieldOf(from, field),
      action: 'publish',
      submit: 'save',
    });
  const opened = await client.get(page);
  expect((await save('First', opened)).status).toBe(302);
  const refused = await save('Second', opened);
  expect([refused.status, fieldOf(refused, 'body'), (await entry(id)).body]).toEqual([
    409,
    'Second',
    'First',
  ]);
  await save('Second', refused);
  expect((await entry(id)).body).toBe('Second');
});

test('a revision can be restored, and the text that it replaces is kept', async () => {
  const { client, path, post, files } = await addBlog(site, 'revised');
  const { id } = (await post({ title: 'Tides', body: 'Ebb' })).entry;
  await client.post(`${path}/edit/${id}`, { body: 'Flood', action: 'publish' });
  const revision = /name="revision" value="(\d+)"/.exec(
    (await client.get(`${path}/revisions/${id}`)).text,
  )[1];
  await client.post(`${path}/revisions/${id}`, { revision });
  expect((await files())['2007/01/tides.html']).toContain('Ebb');
  expect((await client.get(`${path}/revisions/${id}`)).text).toContain('Flood');
});

test('an upload is named by its content, served as inert, and gone once deleted', async () => {
  const { client, path, files } = await addBlog(site, 'pictures');
  const file = new File([PNG], '../Sea view.html');
  const editor = await postMultipart(client, `${path}/write`, {
    body: 'Look',
    action: 'attach',
    file,
  });
  const [, url, name] = /^Look\n\n!\[\]\(<http:\/\/[^/]+(.*\/(sea-view-\w+\.png))>\)$/.exec(
    fieldOf(editor, 'body'),
  );
  await files();
  const { body, headers } = await site.guest().get(url);
  expect([body, headers['content-type'], headers['content-security-policy']]).toEqual([
    PNG,
    'image/png',
    "default-src 'none'; sandbox",
  ]);
  await client.post(`${path}/files`, { remove: name });
  expect(await files()).not.toHaveProperty('uploads');

  const statusOf = async (content, as) =>
    (await postMultipart(client, `${path}/files`, { file: new File([content], as) })).status;
  expect(await statusOf('<html><script>x</script>', 'a.png')).toBe(415);
  expect(await statusOf('<svg xmlns="http://www.w3.org/2000/svg"/>', 'a.svg')).toBe(415);
  expect(await statusOf(Buffer.concat([PNG, Buffer.alloc(1000)]), 'a.png')).toBe(413);
  expect(await statusOf('', 'a.png')).toBe(400);
});

test('authors write, owners manage, strangers do neither, and a member who leaves takes their entries', async () => {
  const { client, path, post, files } = await addBlog(site, 'team');
  const { id } = (await post({ title: 'Mine', status: 'draft' })).entry;
  const ben = await site.as('ben');
  const pages = ['', '/write', '/files', '/settings', '/delete', `/edit/${id}`, `/revisions/${id}`];
  const statuses = () =>
    Promise.all(pages.map(async (page) => (await ben.get(path + page)).status));
  expect(await statuses()).toEqual([403, 403, 403, 403, 403, 403, 403]);
  await client.post(`${path}/members`, { user: 'ben', role: 'author' });
  expect(await statuses()).toEqual([200, 200, 200, 403, 403, 404, 404]);
  expect((await ben.post(`${path}/members`, { user: 'ben', role: 'owner' })).status).toBe(403);
  expect(alertOf(await client.post(`${path}/members`, { remove: 'team' }))).toBe(
    'A blog needs an owner.',
  );

  await ben.post(`${path}/write`, { title: 'Guest post', action: 'publish' });
  expect((await files())['author/ben/index.html']).toContain('Guest post');
  await ben.post(`${path}/members`, { remove: 'ben' });
  expect(JSON.stringify(await files())).not.toContain('Guest post');
});

test('a blog keeps the settings in which it differs from the site, and follows the site in the rest', async () => {
  const { client, path, call, post, files } = await addBlog(site, 'settled');
  for (const title of ['One', 'Two']) await post({ title });
  const fields = {
    name: 'Settled',
    weblog_page_size: '10',
    weblog_tag_archives: '1',
    comments_open: '1',
  };
  for (const fault of [
    { time_zone: 'Mars' },
    { address: 'ftp://x' },
    { weblog_theme: 'none' },
    { weblog_page_size: '0' },
    { tags: '@private' },
  ]) {
    expect([
      fault,
      (await client.post(`${path}/settings`, { ...fields, ...fault })).status,
    ]).toEqual([fault, 400]);
  }
  await client.post(`${path}/settings`, fields);
  const { settings } = await call(Blogs, (blogs) => blogs.named('settled'));
  expect([
    settings.comments_open,
    settings.weblog_daily_archives,
    settings.weblog_page_size,
  ]).toEqual([true, false, undefined]);
  await files();
  await site.rubric.run(() => site.rubric.storedSettings.save({ weblog_page_size: 1 }));
  expect((await files())['page/1/index.html']).toContain('One');
});

test('the list of posts gives dates in the blog’s time zone, and the editor says how a post stands', async () => {
  const { client, path, post } = await addBlog(site, 'zoned', { timeZone: 'Asia/Tokyo' });
  const { id } = (await post({ title: 'Tides', status: 'draft' })).entry;
  expect((await client.get(path)).text).toMatch(/Feb 1, 2007, 12:04\sAM/);
  const editor = (await client.get(`${path}/edit/${id}`)).text;
  expect(editor).toMatch(/<h1>Edit the post\s+<span class="badge">Draft/);
  expect(editor).toContain('href="https://commonmark.org/help/"');
});

test('an id too large for its column is not found', async () => {
  const { client, path } = await addBlog(site, 'absent');
  const huge = 2 ** 40;
  for (const page of [`${path}/edit/${huge}`, `${path}/comment/${huge}`]) {
    expect([page, (await client.get(page)).status]).toEqual([page, 404]);
  }
  for (const [_type, action_name] of [
    ['comment', 'junk'],
    ['commenter', 'banned'],
  ]) {
    expect((await client.post('/itemset_action', { _type, action_name, id: huge })).status).toBe(
      400,
    );
  }
});
