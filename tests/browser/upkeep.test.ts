// Every link that the server could fetch here leads to a mock.

import { sql } from 'rubric-cms';
import { answer, mocksForEachTest, redirect, stall } from '../core/outbound/mock-server.ts';
import { accessibilityFaults, logIn, pagesForEachTest, screenshot } from '../support/browser.ts';
import { addEntry, listing, sitesForEachTest } from '../support/sites.ts';

const openPage = pagesForEachTest();
const createSite = sitesForEachTest();
const startMock = mocksForEachTest();

const ARTICLE = `<html><head><title>Größe &amp; Gewicht</title><meta name="description" content="How to weigh flour">
  </head><body><article><h2>Weighing</h2><p>${'Rye flour is denser than wheat, so weigh it. '.repeat(12)}</p>
  <img src="/scales.png" alt="Scales"><pre>${'500 g rye, '.repeat(20)}</pre></article></body></html>`;

async function start(pageOptions = {}, config = {}) {
  const mock = await startMock({
    '/flour': answer(ARTICLE),
    '/slow': stall,
    '/old': redirect('/flour', 301),
  });
  const site = await createSite({
    config: { http_allowed_hosts: ['127.0.0.1'], archive_host_pause: 0, ...config },
  });
  await addEntry(site, 'ann', {
    title: 'Perl notes',
    tags: 'lang/perl lang/raku',
    body: 'A rye remark, then more.',
  });
  await addEntry(site, 'ann', {
    title: 'Rye bread',
    tags: 'baking "board games"',
    uri: `${mock.url}/rye`,
    description: 'Dark rye.',
  });
  await addEntry(site, 'ann', { title: 'Scones', tags: 'baking', uri: `${mock.url}/old` });
  const page = await openPage(site.url, pageOptions);
  await logIn(page, 'ann');
  const saved = async () => (await listing(await site.as('ann'), '/~ann')).entries;
  return { site, mock, page, saved };
}

const titlesOn = (page) => page.locator('.entry h2 a').allTextContents();

test('the post form fills itself in, completes tags and suggests some', async () => {
  const { mock, page, saved } = await start();
  await page.goto('/post');
  await page.fill('[name=description]', 'My own words');
  await page.fill('[name=uri]', `${mock.url}/flour`);
  await Promise.all([page.waitForResponse('/post/details'), page.keyboard.press('Tab')]);
  await page.getByText('Reading the page…').waitFor({ state: 'hidden' });

  await page.locator('[name=tags]').pressSequentially('new ba');
  await page.getByRole('option', { name: 'baking' }).waitFor();
  await page.keyboard.press('ArrowDown');
  await screenshot(page, 'upkeep completion');
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.keyboard.press('Enter');
  await page.keyboard.type('gam');
  await page.getByRole('option', { name: 'board games' }).click();
  await page.locator('#suggestions').getByRole('button', { name: 'lang/perl' }).click();
  expect(await page.inputValue('[name=tags]')).toBe('new baking "board games" lang/perl ');
  await page.keyboard.press('Enter');
  await page.waitForURL('/entries/user/ann');
  expect((await saved())[0]).toMatchObject({
    title: 'Größe & Gewicht',
    description: 'My own words',
  });
});

test('the form warns of a near duplicate, and saves while a site stalls', async () => {
  const { mock, page, saved } = await start();
  await page.goto('/post');
  await page.fill('[name=uri]', `${mock.url}/rye/?utm_source=mail`);
  await page.keyboard.press('Tab');
  await page.getByText('The site answered with status 404').waitFor();
  await screenshot(page, 'upkeep near duplicate');
  await page.getByRole('link', { name: 'Edit that entry' }).click();
  expect(await page.inputValue('[name=title]')).toBe('Rye bread');

  await page.goto(`/post?uri=${mock.url}/slow`);
  await page.getByText('Reading the page…').waitFor();
  await page.fill('[name=title]', 'Slow');
  await page.keyboard.press('Enter');
  await page.waitForURL('/entries/user/ann');
  expect((await saved())[0].title).toBe('Slow');
  mock.close();
});

test('a bulk edit reaches a selection or all results, and a deletion can be undone', async () => {
  const { page, saved } = await start();
  await page.goto('/~ann');
  await page.getByLabel('Select “Scones”').check();
  await page.locator('[name=itemset_action_input]').pressSequentially('rak');
  await page.getByRole('option', { name: 'lang/raku' }).waitFor();
  await screenshot(page, 'upkeep bulk');
  await page.getByRole('option', { name: 'lang/raku' }).click();
  await page.getByRole('button', { name: 'Apply' }).click();
  await page.getByText('1 entry was changed.').waitFor();
  expect((await saved())[0].tags).toEqual({ baking: null, 'lang/raku': null });

  await page.goto('/~ann?q=%23lang&per_page=1');
  await page.getByLabel('Apply to all results').check();
  await page.selectOption('[name=action_name]', 'delete');
  await page.getByRole('button', { name: 'Apply' }).click();
  await page.getByText('2 entries were moved to the trash.').waitFor();
  expect((await saved()).map((entry) => entry.title)).toEqual(['Rye bread']);
  await page.getByRole('button', { name: 'Undo' }).click();
  await page.getByText('2 entries were restored.').waitFor();
  expect(await saved()).toHaveLength(3);
});

test('the keyboard moves, selects, deletes, undoes and searches, until it is turned off', async () => {
  const { page } = await start();
  const pressAndLoad = (key) => Promise.all([page.waitForEvent('load'), page.keyboard.press(key)]);
  await page.goto('/~ann');
  await page.keyboard.type('jjjkx');
  expect(await page.locator('.entry:has(:checked) h2 a').allTextContents()).toEqual(['Rye bread']);
  await pressAndLoad('#');
  expect(await titlesOn(page)).toEqual(['Scones', 'Perl notes']);
  await pressAndLoad('u');
  await page.keyboard.type('a');
  expect(await page.locator('.entry :checked').count()).toBe(3);

  await page.keyboard.type('/scone');
  await pressAndLoad('Enter');
  expect(await titlesOn(page)).toEqual(['Scones']);
  await page.keyboard.press('j');
  await pressAndLoad('e');
  expect(page.url()).toMatch(/\/edit\/3$/);

  await page.goto('/~ann');
  await page.keyboard.press('?');
  await page.getByRole('dialog').getByLabel('Use shortcuts').uncheck();
  await page.keyboard.press('Escape');
  await page.reload();
  await page.keyboard.type('jx');
  expect(await page.locator('.entry :checked').count()).toBe(0);
});

test('filling in, merging tags and undo work without JavaScript', async () => {
  const { mock, page, saved } = await start({ javaScriptEnabled: false });
  await page.goto(`/post?uri=${mock.url}/flour`);
  await page.click('[name=fill]');
  expect(await page.inputValue('[name=description]')).toBe('How to weigh flour');

  await page.goto('/tags');
  for (const name of ['lang/perl', 'lang/raku']) await page.getByLabel(`Select “${name}”`).check();
  await page.getByRole('button', { name: 'Merge or delete tags' }).click();
  await page.getByLabel('New name').fill('camels');
  await page.getByRole('button', { name: 'Rename' }).click();
  await page.goto('/entry/1');
  await page.getByRole('button', { name: 'Delete' }).click();
  await page.getByRole('button', { name: 'Undo' }).click();
  expect((await saved()).at(-1).tags).toEqual({ camels: null });
});

test.each([
  ['wide light', { colorScheme: 'light' }],
  ['narrow dark', { colorScheme: 'dark', viewport: { width: 360, height: 740 } }],
])('every page is accessible and fits the window: %s', async (look, options) => {
  const { site, mock, page } = await start(options, { archive_save_copies: true });
  await site.finishJobs();
  await site.command(['linkcheck']);
  await site.rubric.db.rows(sql`update archive_checks set failed_days = 3 where failed_days > 0`);
  await addEntry(site, 'ann', { title: 'Unwanted' });
  mock.requests.length = 0;

  const faults = [];
  async function inspect(name) {
    await screenshot(page, `upkeep ${look} ${name}`);
    faults.push(...(await accessibilityFaults(page)).map((fault) => `${name}: ${fault}`));
  }
  await page.goto('/entry/4');
  await page.getByRole('button', { name: 'Delete' }).click();
  await page.getByRole('button', { name: 'Undo' }).waitFor();
  await inspect('undo');
  await page.keyboard.press('?');
  await inspect('shortcuts');
  for (const path of [
    '/entries?q=rye',
    '/trash',
    '/tags',
    '/tags/edit?tag=baking',
    '/saved_copy/2',
    '/saved_copy/3',
  ]) {
    await page.goto(path);
    await inspect(path);
  }
  expect([faults, mock.requests]).toEqual([[], []]);
});
