import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pagesForEachTest, screenshot } from '../support/browser.ts';
import { LAUNCHER, startServer } from '../support/processes.ts';
import { PERL_RUBRIC_DB } from '../support/sites.ts';

const openPage = pagesForEachTest();

let dir;
let server;
beforeEach(async () => {
  dir = mkdtempSync(join(tmpdir(), 'rubric-first-'));
  server = await startServer(dir);
});
afterEach(async () => {
  await server.stop();
  rmSync(dir, { recursive: true });
});

async function createAdministrator(options) {
  const page = await openPage(server.url, options);
  await page.goto((await server.waitFor(/http\S+\/setup\/\w+(?=\n)/))[0]);
  await screenshot(page, 'first setup');
  await page.getByLabel('User name').fill('root');
  await page.getByLabel('Email address').fill('root@example.org');
  await page.fill('[name=password_1]', 'a long password');
  await page.getByLabel('The same password again').fill('a long password');
  await page.getByRole('button', { name: 'Create the account' }).click();
  await page.getByText('Nothing here yet').waitFor();
  return page;
}

const titlesOn = (page) => page.locator('.entry h2 a').allTextContents();

async function search(page, text) {
  await page.getByRole('searchbox').fill(text);
  await page.getByRole('searchbox').press('Enter');
  await page.getByRole('heading', { name: text, level: 1 }).waitFor();
}

test.each([true, false])(
  'from first start through posting, editing, searching and deleting (JavaScript: %s)',
  async (javaScriptEnabled) => {
    const page = await createAdministrator({ javaScriptEnabled });
    await screenshot(page, 'first empty');
    execFileSync(process.execPath, [LAUNCHER, 'import', PERL_RUBRIC_DB], { cwd: dir });

    await page.getByRole('link', { name: 'New entry' }).first().click();
    await page.fill('[name=title]', 'Ёлка & <tinsel>');
    await page.fill('[name=tags]', 'c++, a a:1');
    await page.fill('[name=body]', 'Some **bold** words');
    await page.selectOption('[name=markup]', 'markdown');
    await page.getByRole('button', { name: 'Save' }).click();
    expect(await page.getByRole('alert').textContent()).toContain('given twice');
    await screenshot(page, 'first refused');
    await page.fill('[name=tags]', 'c++, winter');
    await page.getByRole('button', { name: 'Save' }).click();
    await page.locator('a[rel=tag]', { hasText: 'c++' }).click();
    await page.getByRole('heading', { name: 'tagged c++' }).waitFor();
    expect(await titlesOn(page)).toEqual(['Ёлка & <tinsel>', 'Templates in C++']);

    await page.getByRole('link', { name: 'Edit', exact: true }).click();
    await page.fill('[name=title]', 'Ёлка and tinsel');
    await page.getByRole('button', { name: 'Save' }).click();
    await search(page, 'ёЛКА');
    await page.getByRole('link', { name: 'Ёлка and tinsel' }).click();
    expect(await page.locator('.prose strong').textContent()).toBe('bold');

    await page.getByRole('button', { name: 'Delete', exact: true }).click();
    await page.getByRole('status').first().waitFor();
    await search(page, 'ёлка');
    expect(await titlesOn(page)).toEqual([]);

    await page.goto('/~alice/perl');
    const feed = await page.request.get(
      await page.getByRole('link', { name: 'Atom', exact: true }).getAttribute('href'),
    );
    expect(await feed.text()).toContain('Waiting for the next Perl');
  },
  120_000,
);

test('the bookmarklet saves another site’s page, and its window closes or goes back', async () => {
  const page = await createAdministrator();
  await page.goto('/doc/help');
  const bookmarklet = await page.getByRole('link', { name: 'Save to Rubric' }).getAttribute('href');
  const other = createServer((_request, response) => {
    response.setHeader('Content-Type', 'text/html; charset=utf-8');
    response.end(
      `<title>Größe & mehr</title><a href="${bookmarklet.replaceAll('"', '&quot;')}">Save</a>`,
    );
  });
  await new Promise((resolve) => other.listen(0, '127.0.0.1', resolve));
  const otherUrl = `http://127.0.0.1:${other.address().port}/`;
  try {
    await page.goto(otherUrl);
    const [popup] = await Promise.all([page.waitForEvent('popup'), page.click('a')]);
    await Promise.all([
      popup.waitForEvent('close'),
      popup.getByRole('button', { name: 'Save' }).click({ noWaitAfter: true }),
    ]);
    await page.goto('/');
    expect(await titlesOn(page)).toEqual(['Größe & mehr']);

    await page.goto(`/post?uri=${otherUrl}&when_done=go_back`);
    await page.getByRole('button', { name: 'Save' }).click();
    await page.waitForURL(otherUrl);
  } finally {
    other.closeAllConnections();
    other.close();
  }
}, 120_000);
