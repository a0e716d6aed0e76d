import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTestSite } from 'rubric-cms/testing';
import { ODD_SQLITE, runSqlite, WINES } from '../plugins/bouquet/databases.ts';
import { generate } from '../plugins/bouquet/screens.ts';
import { accessibilityFaults, logIn, pagesForEachTest, screenshot } from '../support/browser.ts';
import { startServer } from '../support/processes.ts';
import { PERL_RUBRIC_DB } from '../support/sites.ts';

const openPage = pagesForEachTest();

const PAGES = [
  '/bouquet',
  '/bouquet?table=entries&sort=title',
  '/bouquet/wines?table=wine&sort=price&order=desc&page=3',
  '/bouquet/wines?table=grape&where.name=none',
  '/bouquet/wines?table=grape&where.colour=red',
  '/bouquet/odd',
  '/bouquet/odd?table=extremes',
  '/bouquet/odd?table=order',
];
const LOOKS = {
  'wide light': { viewport: { width: 1280, height: 800 }, colorScheme: 'light' },
  'narrow dark': { viewport: { width: 360, height: 740 }, colorScheme: 'dark' },
  'wide dark arabic': { viewport: { width: 1280, height: 800 }, colorScheme: 'dark', locale: 'ar' },
};

let site;
let server;

// A process of its own, so that Node and not Jest loads the generated plugins.
beforeAll(async () => {
  site = await createTestSite();
  await site.user('admin', { role: 'admin' });
  await site.stop();
  await site.command(['import', PERL_RUBRIC_DB]);
  await generate(site, runSqlite(join(site.dir, 'wines.db'), WINES), 'wines');
  await generate(site, runSqlite(join(site.dir, 'odd.db'), ODD_SQLITE), 'odd');
  server = await startServer(site.dir);
});
afterAll(async () => {
  await server?.stop();
  await site.close();
});

test('an administrator searches, sorts, pages, downloads and follows keys without scripts', async () => {
  const page = await openPage(server.url, { javaScriptEnabled: false });
  const link = (name) => page.locator('main').getByRole('link', { name, exact: true }).first();
  const firstName = () => page.locator('tbody td:nth-child(2)').first().innerText();
  await logIn(page, 'admin');
  await page.goto('/admin');
  await link('Wines').click();
  await link('wine').click();

  await page.getByLabel(/^\s*name/).fill('cuvée%');
  await page.getByLabel('vintage').fill('199_');
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: '60 rows' }).waitFor();
  await link('price').click();
  await link('price').click();
  expect(await firstName()).toBe('Cuvée 60');
  await link('Next').click();
  expect(await firstName()).toBe('Cuvée 35');
  await link('Previous').click();
  expect(await firstName()).toBe('Cuvée 60');

  const downloading = page.waitForEvent('download');
  await link('Download as CSV').click();
  const download = await downloading;
  expect(download.suggestedFilename()).toBe('wine.csv');
  expect(readFileSync(await download.path(), 'utf8').match(/Cuvée/g)).toHaveLength(60);

  await link('3').click();
  expect(await firstName()).toBe('Merlot');
});

test.each(Object.entries(LOOKS))(
  'every page is accessible and fits the window: %s',
  async (look, options) => {
    const page = await openPage(server.url, options);
    await logIn(page, 'admin');
    const faults = [];
    for (const path of PAGES) {
      await page.goto(path);
      await screenshot(page, `${look} ${path}`);
      faults.push(...(await accessibilityFaults(page)).map((fault) => `${path}: ${fault}`));
    }
    expect(faults).toEqual([]);
  },
  300_000,
);
