import { accessibilityFaults, logIn, pagesForEachTest, screenshot } from '../support/browser.ts';
import { addEntry, createPerlRubricSite, modesOf, sitesForEachTest } from '../support/sites.ts';

const openPage = pagesForEachTest();
const createSite = sitesForEachTest();

const GUEST_PAGES = ['/', '/login', '/newuser', '/reset_password', '/nowhere'];
const USER_PAGES = [
  ...[
    '/',
    '/~alice/perl+web',
    '/~wordy?long_form=1',
    '/entries/colour/blue',
    '/entry/1',
    '/entry/61',
    '/post',
  ],
  ...[
    '/edit/25',
    '/delete/25',
    '/tag_cloud',
    '/calendar/2005/03',
    '/doc/help',
    '/preferences',
    '/preferences/tokens',
  ],
  ...[
    '',
    '/users',
    '/users/2',
    '/plugins',
    '/plugins/rubric',
    '/settings',
    '/tasks',
    '/callbacks',
    '/log',
  ].map((path) => `/admin${path}`),
];
const LOOKS = {
  'wide light': { viewport: { width: 1280, height: 800 }, colorScheme: 'light' },
  'narrow dark': { viewport: { width: 360, height: 740 }, colorScheme: 'dark' },
  'wide dark arabic': { viewport: { width: 1280, height: 800 }, colorScheme: 'dark', locale: 'ar' },
  'narrow light arabic': {
    viewport: { width: 360, height: 740 },
    colorScheme: 'light',
    locale: 'ar',
  },
};

let site;
beforeAll(async () => {
  site = await createPerlRubricSite({ config: { registration_closed: false } });
  await site.command(['user', 'role', 'alice', 'admin']);
  await addEntry(site, 'wordy', {
    title: `A very long title ${'Donaudampfschifffahrt'.repeat(6)}`,
    uri: `https://${'sub.'.repeat(12)}example.org/${'path/'.repeat(30)}`,
    description: 'نص عربي قصير في وصف المدخلة.',
    body: '## A heading\n\nSome *prose*, and `code`.\n\n> A quotation\n\n    a_long_line_of_code_that_goes_on_and_on_and_on_and_on_and_on()',
    tags: `@markup:markdown ${'x'.repeat(120)} job/docs/2026`,
    created: 1_100_000_000,
  });
});
afterAll(() => site.close());

test.each(Object.entries(LOOKS))(
  'every page is accessible and fits the window: %s',
  async (look, options) => {
    const page = await openPage(site.url, options);
    const faults = [];
    async function inspect(path, who) {
      await page.goto(path);
      await screenshot(page, `${look} ${who} ${path}`);
      faults.push(...(await accessibilityFaults(page)).map((fault) => `${path}: ${fault}`));
    }
    for (const path of GUEST_PAGES) await inspect(path, 'guest');
    await logIn(page, 'alice', 'alice-secret-1');
    for (const path of USER_PAGES) await inspect(path, 'user');
    expect(faults).toEqual([]);
  },
  600_000,
);

// Made from the table of run modes, so that no plugin's page is forgotten.
test('the page of every run mode is accessible on a site that is nearly empty', async () => {
  const bare = await createSite({ config: { registration_closed: false } });
  await bare.user('bystander');
  const admin = await bare.as('ann', { role: 'admin' });
  await bare.command(['blog', 'add', 'notes', '--user', 'ann']);
  await addEntry(bare, 'ann', { title: 'Tea', uri: 'https://example.org/tea' });
  await bare.finishJobs();
  const fill = (path) =>
    path
      .replace('{/:id}', '/1')
      .replace(/\{.*\}/, '')
      .replace(':blog', 'notes')
      .replace(/[:*]\w+/g, '1');
  const paths = modesOf(bare)
    .filter(({ mode }) => mode.methods.GET)
    .map(({ app, mode }) => app.basePath + fill(mode.paths?.[0] ?? '/'));

  const page = await openPage(bare.url, LOOKS['narrow light arabic']);
  await logIn(page, 'ann');
  const faultsByPath = {};
  for (const path of paths) {
    const { headers, text } = await admin.get(path);
    if (!headers['content-type']?.startsWith('text/html') || text === '') continue;
    await page.goto(path);
    await screenshot(page, `empty ${path}`);
    faultsByPath[path] = await accessibilityFaults(page);
  }
  expect(Object.keys(faultsByPath)).toEqual(
    expect.arrayContaining(['/logout', '/admin/users/new', '/blogs/notes/files', '/bouquet/']),
  );
  expect(Object.entries(faultsByPath).filter(([, faults]) => faults.length > 0)).toEqual([]);
}, 600_000);
