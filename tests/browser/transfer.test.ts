import { readFileSync } from 'node:fs';
import { createTestSite } from 'rubric-cms/testing';
import { multipart } from '../plugins/transfer/importing.ts';
import { accessibilityFaults, logIn, pagesForEachTest, screenshot } from '../support/browser.ts';
import { withPlugin } from '../support/sites.ts';

const openPage = pagesForEachTest();

const LOOKS = {
  wide: { viewport: { width: 1280, height: 800 }, colorScheme: 'light' },
  narrow: { viewport: { width: 360, height: 740 }, colorScheme: 'dark' },
};
const CSV = `title,url,tags,folder,created
Salt and fat,https://example.org/${'a-long-address-'.repeat(8)},"food, crème",Home/Kitchen,01/02/2024
A bookmarklet,javascript:alert(1),,,
Tea,https://example.org/tea,,,03/04/2024
`;

let site;
/** While this is pending, an import stands still after its first batch. */
let pause;
beforeAll(async () => {
  site = await createTestSite(
    withPlugin((plugin) => {
      plugin.addCallback(
        'post_save.entry',
        5,
        (_callback, { object }) => (object.title === 'Wait' ? pause : undefined),
        {
          timeout: 60,
        },
      );
    }),
  );
});
afterAll(() => site.close());

async function pageOf(name, options) {
  await site.user(name);
  const page = await openPage(site.url, options);
  await logIn(page, name);
  return page;
}

async function upload(page, content) {
  await page.setInputFiles('[name=file]', {
    name: 'bookmarks.csv',
    mimeType: 'text/csv',
    buffer: Buffer.from(content),
  });
  await page.click('text=Upload and preview');
}

async function inspect(page, heading, look) {
  await page.getByRole('heading', { name: heading, exact: true }).waitFor();
  await screenshot(page, `${look} ${heading}`);
  expect(await accessibilityFaults(page)).toEqual([]);
}

test.each(Object.keys(LOOKS))(
  'a new user imports a file and exports it again (%s)',
  async (look) => {
    const page = await pageOf(look, LOOKS[look]);
    await page.goto(`/~${look}`);
    await page.click('text=Import your bookmarks');
    await inspect(page, 'Import', look);
    await upload(page, CSV);

    await inspect(page, 'That did not work', look);
    await page.selectOption('[name=date_order]', 'dmy');
    await page.click('text=Preview again');
    await inspect(page, 'Preview', look);
    expect(await page.textContent('main')).toMatch(/line 3 \(A bookmarklet\).*Feb 1, 2024/s);

    await page.click('text=Start the import');
    await inspect(page, 'The import is finished', look);
    await page.click('main >> text=My entries');
    expect(await page.textContent('main')).toContain('Salt and fat');

    await page.click('.account summary');
    await page.click('.account >> text=Export');
    await inspect(page, 'Export', look);
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.click('[href$="/export/json"]'),
    ]);
    expect(JSON.parse(readFileSync(await download.path(), 'utf8')).entries).toHaveLength(2);

    await page.goto('/preferences/tokens');
    await inspect(page, 'API tokens', look);
  },
);

test('the progress page moves on to the report by itself', async () => {
  const page = await pageOf('patient');
  const links = Array.from(
    { length: 1200 },
    (_, index) => `https://example.org/${index} ${index === 700 ? 'Wait' : 'Go'}`,
  );
  const { promise, resolve } = Promise.withResolvers();
  pause = promise;
  await page.goto('/import');
  await upload(page, links.join('\n'));
  await page.click('text=Start the import');
  await page.getByText('500 records so far').waitFor();

  // The refresh would interrupt the inspection.
  const still = await page.context().newPage();
  await still.route('**/import/status', async (route) => {
    const response = await route.fetch();
    const { refresh: _refresh, ...headers } = response.headers();
    await route.fulfill({ response, headers });
  });
  await still.goto('/import/status');
  await inspect(still, 'Importing', 'wide');

  resolve();
  await page.getByRole('heading', { name: 'The import is finished' }).waitFor();
  expect(await page.textContent('.figures')).toContain('1,200');
});

test('Chromium reads the manifest without a fault, and finds the site installable', async () => {
  const page = await openPage(site.url);
  await page.goto('/');
  const devtools = await page.context().newCDPSession(page);
  const { errors, manifest } = await devtools.send('Page.getAppManifest');
  expect(errors).toEqual([]);
  expect(manifest.shareTarget.action).toBe(`${site.url}/share`);
  const { installabilityErrors } = await devtools.send('Page.getInstallabilityErrors');
  expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);
});

test('a snapshot runs no script', async () => {
  const page = await pageOf('keeper');
  const token = await site.rubric.apiTokens.issue(await site.user('keeper'), 'Test');
  const html = '<title>Kept</title><noscript>No script ran.</noscript>';
  const form = await multipart({
    url: 'https://example.org/kept',
    file: new File([html], 'a.html'),
  });
  await site.guest().send('/api/bookmarks/singlefile/', {
    ...form,
    headers: { ...form.headers, authorization: `Token ${token}` },
  });

  const { entries } = await (await page.request.get('/~keeper?format=json')).json();
  await page.goto(`/entry/${entries[0].id}`);
  await page.click('text=Open your snapshot');
  expect(await page.evaluate('[document.body.innerText, origin]')).toEqual([
    'No script ran.',
    'null',
  ]);
});
