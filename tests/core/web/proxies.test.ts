import { TEST_PASSWORD } from 'rubric-cms/testing';
import { sentMail } from '../../support/mail.ts';
import { addEntry, page, sitesForEachTest, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();
const ROOT = 'https://example.org:8444/links/';

const whoami = (config) =>
  createSite(
    withPlugin(
      (plugin) =>
        plugin.addRunMode(page('whoami', (app) => `${app.user?.name} ${app.request.remoteIp}`)),
      { config },
    ),
  );

test.each(['/links', ''])(
  'under a sub-path every link stays inside it (the proxy sends %j)',
  async (prefix) => {
    const site = await createSite({ config: { uri_root: ROOT } });
    await addEntry(site, 'admin', { tags: 'a' }).then(() =>
      site.command(['user', 'role', 'admin', 'admin']),
    );
    const admin = await site.admin();
    for (const path of [
      '/',
      '/entry/1',
      '/post',
      '/calendar',
      '/preferences',
      '/admin',
      '/admin/log',
      '/admin/plugins',
      '/nowhere',
    ]) {
      const { text } = await admin.get(prefix + path);
      const links = [...text.matchAll(/(?:href|src|action)="(\/[^"]*)"/g)].map((match) => match[1]);
      expect(links.length).toBeGreaterThan(5);
      expect(links.filter((link) => !link.startsWith('/links/'))).toEqual([]);
    }
    expect((await admin.post(`${prefix}/post`, { title: 't' })).location).toBe(
      '/links/entries/user/admin',
    );
    const feed = (await admin.get(`${prefix}/?format=atom`)).text;
    expect([feed.includes(`${ROOT}entry/1`), feed.includes(String(site.server.port))]).toEqual([
      true,
      false,
    ]);
  },
);

test('behind a proxy that ends TLS, login works from the public origin only, with a secure cookie', async () => {
  const site = await createSite({ config: { uri_root: ROOT } });
  await site.user('ann');
  const logInFrom = (origin) =>
    site
      .guest()
      .post('/links/login', { user: 'ann', password: TEST_PASSWORD }, { headers: { origin } });
  const { location, headers } = await logInFrom('https://example.org:8444');
  expect(location).toBe('/links/');
  expect(headers['set-cookie'].at(-1)).toMatch(/path=\/links;.*samesite=lax; secure; httponly/);
  for (const origin of ['https://example.net', 'https://example.org', 'null'])
    expect((await logInFrom(origin)).status).toBe(403);
});

test('links in mail come from the configuration, whatever the Host header says', async () => {
  const site = await createSite();
  await site.user('ann');
  await site
    .guest()
    .post(
      '/reset_password',
      { user: 'ann' },
      { headers: { host: 'evil.test', 'x-forwarded-host': 'evil.test' } },
    );
  const [{ text }] = await sentMail(site);
  expect([text.includes(`${site.url}/reset_password/ann/`), text.includes('evil')]).toEqual([
    true,
    false,
  ]);
});

test.each([
  [[], 'undefined 127.0.0.1'],
  [['10.0.0.0/8'], 'undefined 127.0.0.1'],
  [['loopback'], 'ann 203.0.113.7'],
])(
  'with trusted_proxies %j, the user and address headers give: %s',
  async (trusted_proxies, expected) => {
    const site = await whoami({ trusted_proxies, remote_user_header: 'Remote-User' });
    await site.user('ann');
    const headers = { 'remote-user': 'Ann', 'x-forwarded-for': '198.51.100.1, 203.0.113.7' };
    expect((await site.guest().get('/whoami', { headers })).text).toBe(expected);
  },
);

test('the user header logs in no one who is unknown or disabled, and its forms still need a token', async () => {
  const site = await whoami({ trusted_proxies: ['127.0.0.1'], remote_user_header: 'Remote-User' });
  await Promise.all([site.user('ann'), site.user('dan', { disabled: true })]);
  const as = (name) => ({ headers: { 'remote-user': name } });
  for (const name of ['nobody', 'dan'])
    expect((await site.guest().get('/whoami', as(name))).text).toMatch(/^undefined/);
  expect(
    (await site.guest().post('/post', { title: 't', magic_token: undefined }, as('ann'))).status,
  ).toBe(403);
  expect((await site.guest().post('/post', { title: 't' }, as('ann'))).status).toBe(302);
});
