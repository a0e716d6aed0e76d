import { orThrow, z } from 'rubric-cms';
import { createTestSite, TEST_PASSWORD } from 'rubric-cms/testing';
import { issueSetupLink } from '../../../core/account-pages/setup.ts';
import { searchLog } from '../../../core/log/log-search.ts';
import { writeRpcCall } from '../../../core/pings/xml-rpc.ts';
import { mailedPath } from '../../support/mail.ts';
import { withPlugin } from '../../support/sites.ts';

const twice = (password) => ({ password_1: password, password_2: password });
const codeIn = (path) => path.split('/').at(-1);

describe.each([0, 255])('with debug_mode %i, no log holds the secrets of', (debug_mode) => {
  let site;
  beforeAll(async () => {
    const config = { debug_mode, log_level: 'debug', registration_closed: false };
    const settings = { word: z.string().optional().meta({ title: 'Word', secret: true }) };
    site = await createTestSite(withPlugin(() => {}, { config }, { settings }));
  });
  afterAll(() => site.close());

  /** Reads the server's log, and the activity log as it is stored. */
  async function expectUnlogged(...secrets) {
    await site.finishJobs();
    await site.rubric.activity.flush();
    const records = await searchLog(site.rubric.db, {}, 10_000);
    const lines = [...site.serverLog, ...records.map((record) => JSON.stringify(record))];
    expect(records).not.toEqual([]);
    expect(lines.some((line) => line.includes('Answered a request.'))).toBe(debug_mode > 0);
    expect(lines.filter((line) => secrets.some((secret) => line.includes(secret)))).toEqual([]);
  }

  /** Opens a link as it is, and as mail programs mangle it. */
  async function visit(client, path) {
    for (const ending of ['/x', '.', '%ff']) await client.get(path + ending);
    expect((await client.get(path)).status).toBe(200);
  }

  test('the setup', async () => {
    const path = new URL(await issueSetupLink(site.rubric)).pathname;
    const owner = site.guest();
    await visit(owner, path);
    const form = { username: 'root', email: 'root@example.org', ...twice('first-secret') };
    expect((await owner.post(path, { ...form, username: '' })).status).toBe(400);
    expect((await owner.post(path, form)).status).toBe(302);
    await expectUnlogged(codeIn(path), 'first-secret');
  });

  test('a login, even with the password typed as the name', async () => {
    await site.user('ann');
    const client = site.guest();
    const logIn = async (user, password) =>
      (await client.post('/login', { user, password })).status;
    expect(await logIn('ann', 'wrong-secret')).toBe(403);
    expect(await logIn(TEST_PASSWORD, '')).toBe(403);
    expect(await logIn('ann', TEST_PASSWORD)).toBe(302);
    const magicToken = await client.magicToken();
    await client.post('/preferences', { password: TEST_PASSWORD, ...twice('next-secret') });
    await expectUnlogged(TEST_PASSWORD, '-secret', magicToken, ...client.cookies.values());
  });

  test('a registration and its confirmation', async () => {
    const ben = site.guest();
    await ben.post('/newuser', { username: 'ben', email: 'b@example.org', ...twice('ben-secret') });
    const path = await mailedPath(site);
    await visit(ben, path);
    expect((await ben.post(path)).location).toBe('/login');
    await expectUnlogged(codeIn(path), 'ben-secret');
  });

  test('a reset', async () => {
    await site.user('cy');
    const cy = site.guest();
    await cy.post('/reset_password', { user: 'cy' });
    const path = await mailedPath(site);
    await visit(cy, path);
    expect((await cy.post(path, twice('reset-secret'))).location).toBe('/login');
    await expectUnlogged(codeIn(path), 'reset-secret');
  });

  test('the APIs, in a header, in the query and over XML-RPC', async () => {
    const made = await (await site.as('dan')).post('/preferences/tokens', { name: 'Phone' });
    const [, token] = /readonly value="(\w+)"/.exec(made.text);
    const basic = btoa(`dan:${TEST_PASSWORD}`);
    const statusOf = async (path, authorization) =>
      (await site.guest().get(path, { headers: authorization && { authorization } })).status;
    const call = async (...params) => {
      const body = writeRpcCall({ method: 'blogger.getUserInfo', params: ['', ...params] });
      return (await site.guest().send('/xmlrpc', { method: 'POST', body })).text;
    };
    for (const [secret, status] of [
      [token, 200],
      [`${token}x`, 401],
    ]) {
      expect(await statusOf(`/v1/tags/get?auth_token=dan:${secret}`)).toBe(status);
      expect(await statusOf('/v1/tags/get', `Bearer dan:${secret}`)).toBe(status);
      expect(await statusOf('/api/bookmarks/', `Token ${secret}`)).toBe(status);
    }
    expect(await statusOf('/v1/tags/get', `Basic ${basic}`)).toBe(200);
    expect(await call('dan', token)).toContain('dan@example.org');
    expect(await call('dan', TEST_PASSWORD)).toContain('<fault>');
    expect(await call(token, 'dan')).toContain('<fault>');
    await expectUnlogged(token, basic, TEST_PASSWORD);
  });

  test('the feed of the log', async () => {
    const { text } = await (await site.admin()).post('/admin/log/feed');
    const [, token] = /log\.atom\?token(?:=|&#x3D;)([\w-]+)/.exec(text);
    await visit(site.guest(), `/admin/log.atom?token=${token}`);
    await expectUnlogged(token.split('-')[1]);
  });

  test('an address that the login page is to return to', async () => {
    const token = orThrow(await site.rubric.apiTokens.issue(await site.user('eve'), 'Phone'));
    const { location } = await site.guest().get(`/post?auth_token=eve:${token}`);
    expect(location).toContain(token);
    await site.guest().get(location);
    await expectUnlogged(token);
  });

  test('a secret setting, whatever it is called', async () => {
    await (await site.admin()).post('/admin/plugins/probe', { probe_word: 'word-secret' });
    expect(site.rubric.settings.get('probe_word')).toBe('word-secret');
    await expectUnlogged('word-secret');
  });
});
