import { createTestSite } from 'rubric-cms/testing';
import { addBlog, JANUARY_2007, PNG } from '../plugins/weblog/blogging.ts';
import { accessibilityFaults, logIn, pagesForEachTest, screenshot } from '../support/browser.ts';
import { addEntry } from '../support/sites.ts';

const openPage = pagesForEachTest();

const PARAGRAPH =
  'Twice a day the harbour empties, and the boats lie down in the mud to wait. The tables say when the water will be back, not how. ';
const ESSAY = [
  PARAGRAPH.repeat(3),
  '## Slack water',
  PARAGRAPH.repeat(3),
  '> The sea keeps its own hours.',
  '    height = mean + moon + sun',
  PARAGRAPH.repeat(2),
].join('\n\n');

let site;
beforeAll(async () => {
  site = await createTestSite();
});
afterAll(() => site.close());

const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const follow = (page, name) => page.getByRole('link', { name, exact: true }).first().click();

test('an author writes, previews and publishes a post, and moderates a reader’s comment on it', async () => {
  await site.user('ann');
  const author = await openPage(site.url, { javaScriptEnabled: false });
  await logIn(author, 'ann');
  await follow(author, 'Blogs');
  await author.fill('[name=name]', 'Harbour notes');
  await author.fill('[name=slug]', 'harbour');
  await press(author, 'Start the blog');
  await follow(author, 'Settings');
  await author.getByLabel('Take comments').check();
  await press(author, 'Save');
  await follow(author, 'Posts');
  await follow(author, 'New post');
  await author.fill('[name=title]', 'On tides');
  await author.fill('[name=body]', ESSAY);
  await author.setInputFiles('[name=file]', {
    name: 'sea.png',
    mimeType: 'image/png',
    buffer: PNG,
  });
  await press(author, 'Add to the text');
  await site.finishJobs();

  const [preview] = await Promise.all([
    author.context().waitForEvent('page'),
    press(author, 'Preview'),
  ]);
  expect(await preview.textContent('.prose h2')).toBe('Slack water');
  await press(author, 'Publish');
  expect(await author.textContent('.notice')).toBe('The post is published.');
  await site.finishJobs();

  const reader = await openPage(site.url);
  await reader.goto('/sites/harbour');
  await follow(reader, 'On tides');
  await reader.waitForFunction(() => document.querySelector('.prose img')?.naturalWidth === 1);
  await reader.fill('[name=text]', 'I have waited in that mud.');
  await reader.fill('[name=author]', 'Ben');
  await press(reader, 'Send the comment');
  expect(await reader.textContent('main')).toContain('once it is approved');
  await follow(reader, 'Back to “On tides”');
  expect(await reader.textContent('#comments')).not.toContain('waited');

  await follow(author, 'Harbour notes');
  await follow(author, 'Comments');
  await author.getByLabel('Select “Ben”').check();
  await author.selectOption('[name=action_name]', { label: 'Publish' });
  await press(author, 'Apply');
  await author.waitForSelector('.notice');
  await site.finishJobs();
  await reader.reload();
  expect(await reader.textContent('#comments')).toContain('I have waited in that mud.');
}, 180_000);

test('the editor completes tags, turns away a file that is too large, and asks before text is lost', async () => {
  const { path, post } = await addBlog(site, 'careful');
  await post({ title: 'Earlier', tags: [{ name: 'harbours', value: null }] });
  const page = await openPage(site.url);
  const dialogs = [];
  page.on('dialog', (dialog) => {
    dialogs.push(dialog.type());
    return dialog.dismiss();
  });
  await logIn(page, 'careful');
  await page.goto(`${path}/write`);
  await page.fill('[name=title]', 'On tides');
  await page.locator('[name=tags]').pressSequentially('har');
  await page.getByRole('option', { name: 'harbours' }).click();
  expect(await page.inputValue('[name=tags]')).toBe('harbours ');

  const buffer = Buffer.alloc(10 * 1024 ** 2 + 1);
  await page.setInputFiles('[name=file]', { name: 'big.png', mimeType: 'image/png', buffer });
  expect(
    await page.$eval('[name=file]', (file) => [file.files.length, file.validationMessage]),
  ).toEqual([0, 'The file is larger than 10,485,760 bytes.']);

  const asked = page.waitForEvent('dialog');
  await page.getByRole('link', { name: 'Blogs' }).first().click({ noWaitAfter: true });
  await asked;
  await press(page, 'Save the draft');
  expect([await page.textContent('.notice'), dialogs]).toEqual([
    'The draft is saved.',
    ['beforeunload'],
  ]);
}, 60_000);

test('on a phone, a body’s headings rank below the titles of a list, and a table keeps its words whole', async () => {
  await addBlog(site, 'typeset');
  const table = `|${'Southampton|'.repeat(6)}\n|${'-|'.repeat(6)}`;
  const body = `Ebb.\n\n# First\n\nFlood.\n\n## Second\n\n${table}`;
  await addEntry(site, 'typeset', {
    title: 'Tides',
    uri: 'https://tides.example/',
    body,
    tags: '@markup:markdown',
  });
  await site.finishJobs();
  const page = await openPage(site.url, { viewport: { width: 360, height: 740 } });
  await page.goto('/sites/typeset/');
  const pixels = (selector, property) =>
    page.$eval(
      selector,
      (element, name) => Number.parseFloat(getComputedStyle(element)[name]),
      property,
    );
  for (const heading of ['.prose h1', '.prose h2']) {
    expect(await pixels(heading, 'fontSize')).toBeLessThan(
      await pixels('.teaser > h2', 'fontSize'),
    );
    expect(await pixels(heading, 'marginTop')).toBeGreaterThan(
      await pixels('.prose p', 'marginTop'),
    );
  }
  expect(await pixels('th', 'height')).toBeLessThan(2 * (await pixels('th', 'lineHeight')));
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
}, 60_000);

test.each([
  ['wide-light', { viewport: { width: 1280, height: 800 }, colorScheme: 'light' }],
  ['narrow-dark', { viewport: { width: 360, height: 740 }, colorScheme: 'dark' }],
])(
  'every kind of page is accessible: %s',
  async (look, options) => {
    const settings = { comments_open: true, comments_moderate: false, weblog_page_size: 3 };
    const { path, client, post } = await addBlog(site, look, {
      name: 'Harbour notes',
      description: 'Essays and links about the sea.',
      settings,
    });
    const add = (title, day, fields) =>
      addEntry(site, look, { title, created: JANUARY_2007 + day * 86_400, ...fields });
    await add('First light', 0, { body: PARAGRAPH });
    const { id } = await add('On tides', 1, { body: ESSAY, tags: 'sea essays @markup:markdown' });
    await add('How tide tables are made', 2, {
      uri: 'https://tables.example/how',
      description: 'Brass gears, and a little Fourier.',
      tags: 'sea',
    });
    await add('A short note', 3, { body: PARAGRAPH });
    await post({ title: 'About', body: PARAGRAPH, isPage: true });
    await client.post(`${path}/edit/${id}`, {
      description: 'What the harbour does twice a day.',
      allow_comments: 1,
      action: 'publish',
    });
    await client.post(`${path}/comment/${id}`, {
      author: 'Ben',
      email: 'ben@example.org',
      text: PARAGRAPH,
    });
    await site.finishJobs();

    const page = await openPage(site.url, options);
    await logIn(page, look);
    const managing = [
      '',
      `/edit/${id}`,
      `/revisions/${id}`,
      '/files',
      '/members',
      '/settings',
      '/rebuild',
      '/comments',
      '/commenters',
      `/comment/${id}`,
    ];
    const published = ['', '2007/02/on-tides.html', 'tag/sea/', 'archives/'];
    const faults = [];
    for (const each of [
      '/blogs',
      ...managing.map((below) => path + below),
      ...published.map((below) => `/sites/${look}/${below}`),
    ]) {
      expect([each, (await page.goto(each)).status()]).toEqual([each, 200]);
      faults.push(...(await accessibilityFaults(page)).map((fault) => `${each}: ${fault}`));
      await screenshot(page, `${look} ${each.replace(look, '')}`);
    }
    expect(faults).toEqual([]);
  },
  300_000,
);
