import { Entries } from 'rubric-cms/plugins/rubric';
import { Blogs, Posts, Revisions, Uploads } from 'rubric-cms/plugins/weblog';
import { createTestSite } from 'rubric-cms/testing';
import { clockForEachTest } from '../plugins/rubric/clock.ts';
import { addBlog, PNG } from '../plugins/weblog/blogging.ts';
import { alertOf, fieldOf } from '../support/markup.ts';
import { expectLimit, figuresOf, letters, limitOf, numbered } from './table.ts';

const passDays = clockForEachTest();

let site;
let ann;
beforeAll(async () => {
  site = await createTestSite({ config: { trusted_proxies: ['loopback'] } });
  ann = await addBlog(site, 'ann', { settings: { comments_open: true } });
});
afterAll(() => site.close());

const use = (Class, work) => site.rubric.run(() => work(site.rubric.instanceOf(Class)));
const address = (length) => 'https://example.test/'.padEnd(length, 'x');
const addresses = (count) => numbered(count, 'https://example.test/');

let blogs = 0;
const create = (fields) =>
  use(Blogs, (service) => service.create(ann.user, { slug: `blog${++blogs}`, ...fields }));
const saveSettings = (values) => site.rubric.run(() => site.rubric.storedSettings.save(values));
// A draft sends no ping.
const saveDraft = (changes) =>
  use(Posts, (posts) =>
    posts.save(ann.blog, ann.user, { entry: { title: 'Draft', status: 'draft' }, ...changes }),
  );

test.each([
  ['Short name of a blog', (length) => create({ slug: letters(length) })],
  ['Name or description of a blog', (length) => create({ name: letters(length) })],
  ['Name or description of a blog', (length) => create({ description: letters(length) })],
  ['TrackBack addresses of a post', (count) => saveDraft({ pingUrls: addresses(count) })],
])('%s: more is refused with the figure', (name, attempt) => expectLimit(name, attempt));

test('addresses have a length', async () => {
  const name = 'Address of a blog or of a ping';
  // A blog's address is stored with a slash at its end.
  await expectLimit(name, (length) => create({ address: `${address(length - 1)}/` }), 'address');
  await expectLimit(name, (length) => saveDraft({ pingUrls: [address(length)] }), 'address');
});

test('the lists in the settings have a length', async () => {
  const withServices = (count) => saveSettings({ weblog_ping_services: addresses(count) });
  await expectLimit('Update services of a blog', withServices, 'too long');
  await saveSettings({ weblog_ping_services: [] });

  const [, longest] = figuresOf('Words that mark junk');
  const withWords = (words) => saveSettings({ comments_junk_words: words });
  const fullList = (count) => numbered(count).map((word) => word.padEnd(longest, 'y'));
  await expectLimit('Words that mark junk', (count) => withWords(fullList(count)), 'too long');
  expect((await withWords([letters(longest + 1)])).message).toContain('too long');
});

test('a long title is kept, and gives a short slug', async () => {
  const limit = limitOf('Slug made from a title');
  const title = letters(limit + 1);
  expect(await ann.post({ title })).toMatchObject({ slug: letters(limit), entry: { title } });
});

test('the newest revisions are kept', async () => {
  const limit = limitOf('Revisions of a post');
  const [first, ...later] = numbered(limit + 2);
  let { entry } = await ann.post({ title: first, status: 'draft' });
  for (const title of later) {
    entry = await ann.call(Entries, (entries) => entries.update(entry, { title }));
  }
  const revisions = await ann.call(Revisions, (service) => service.of(entry));
  expect(revisions.map(({ title }) => title)).toEqual(later.slice(0, limit).reverse());
});

test('an upload has a size', () =>
  expectLimit('Upload to a blog', (size) =>
    use(Uploads, (uploads) => uploads.add(ann.blog, ann.user, 'a.png', Buffer.concat([PNG], size))),
  ));

describe('comments', () => {
  let visitors = 0;
  let path;
  beforeAll(async () => {
    path = `${ann.path}/comment/${(await ann.post({ title: 'Tides' })).entry.id}`;
  });
  const comment = (fields, host = ++visitors) =>
    site
      .guest()
      .post(
        path,
        { author: 'Ben', text: 'Lovely', magic_token: undefined, ...fields },
        { headers: { 'x-forwarded-for': `192.0.2.${host}` } },
      );

  test.each([
    ['Name of a commenter', 'author'],
    ['Comment', 'text'],
  ])('%s: more comes back in the form', async (name, field) => {
    const limit = limitOf(name);
    expect((await comment({ [field]: letters(limit) })).status).toBe(303);
    const refused = await comment({ [field]: letters(limit + 1) });
    expect([refused.status, alertOf(refused), fieldOf(refused, field)]).toEqual([
      400,
      expect.stringContaining(limit.toLocaleString('en')),
      letters(limit + 1),
    ]);
  });

  test('one address sends only a few', async () => {
    const [limit, seconds] = figuresOf('Comments from one address');
    passDays(0);
    for (const text of numbered(limit)) expect((await comment({ text }, 200)).status).toBe(303);
    expect(alertOf(await comment({}, 200))).toContain(`Try again in ${seconds / 60} minutes.`);
  });
});
