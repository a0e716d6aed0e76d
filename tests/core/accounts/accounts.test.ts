import { sql } from 'rubric-cms';
import { TEST_PASSWORD } from 'rubric-cms/testing';
import { issueSetupLink } from '../../../core/account-pages/setup.ts';
import { mailedPath, sentMail } from '../../support/mail.ts';
import { alertOf, fieldOf, textOf } from '../../support/markup.ts';
import { sitesForEachTest, storedText, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();

const OPEN = { config: { registration_closed: false } };
const twice = (password) => ({ password_1: password, password_2: password });
const signUp = (username, more) => ({
  username,
  email: 'new@example.org',
  ...twice(TEST_PASSWORD),
  ...more,
});
const isLoggedIn = async (client) => (await client.get('/preferences')).status === 200;
const logIn = (client, user, password = TEST_PASSWORD) => client.post('/login', { user, password });

describe('the first administrator', () => {
  test('is made with a link that works once, and a refused form does not spend it', async () => {
    const site = await createSite();
    const path = new URL(await issueSetupLink(site.rubric)).pathname;
    const owner = site.guest();
    expect((await owner.post('/setup/guess', signUp('mallory'))).status).toBe(404);
    expect((await owner.post(path, signUp('no spaces'))).status).toBe(400);
    expect((await owner.post(path, signUp('root'))).location).toBe('/');
    expect((await owner.get('/admin')).status).toBe(200);
    expect((await site.guest().post(path, signUp('second'))).status).toBe(404);
    expect(await issueSetupLink(site.rubric)).toBeUndefined();
  });
});

describe('logging in', () => {
  test('takes the name in any case, renews the session, and goes where the visitor was heading', async () => {
    const site = await createSite();
    await site.user('Ёлка', { email: 'e@example.org' });
    const [client, eavesdropper] = [site.guest(), site.guest()];
    const oldToken = await client.magicToken();
    eavesdropper.cookies.set('rubric_session', client.cookies.get('rubric_session'));

    const response = await client.post('/login', {
      user: 'ёЛКА',
      password: TEST_PASSWORD,
      then_goto: '/post?title=x',
    });
    expect(response.location).toBe('/post?title=x');
    expect([await isLoggedIn(client), await isLoggedIn(eavesdropper)]).toEqual([true, false]);
    expect(await client.magicToken()).not.toBe(oldToken);
    expect(await storedText(site)).not.toContain(client.cookies.get('rubric_session'));
    expect(await storedText(site)).not.toContain(TEST_PASSWORD);
  });

  test('is remembered for 30 days, unless the computer is shared', async () => {
    const site = await createSite();
    await site.user('ann');
    const cookieOf = async (more) =>
      (
        await site.guest().post('/login', { user: 'ann', password: TEST_PASSWORD, ...more })
      ).headers['set-cookie'].at(-1);
    const expires = Date.parse(/expires=([^;]+)/.exec(await cookieOf({}))[1]);
    expect(Math.round((expires - Date.now()) / 86_400_000)).toBe(30);
    expect(await cookieOf({ shared_computer: 'on' })).not.toContain('expires');
  });

  test('answers a wrong password and an unknown name alike, and logs both without the password', async () => {
    const site = await createSite();
    await site.user('ann');
    const client = site.guest();
    const [known, unknown] = [
      await logIn(client, 'ann', 'hunter2'),
      await logIn(client, 'bob', 'hunter2'),
    ];
    expect([known.status, fieldOf(known, 'user')]).toEqual([403, 'ann']);
    expect(unknown.text.replace('"bob"', '"ann"')).toBe(known.text);
    expect(JSON.parse(site.serverLog.at(-2))).toMatchObject({
      msg: 'A login as “ann” failed.',
      ip: '127.0.0.1',
    });
    expect(site.serverLog.join() + (await storedText(site))).not.toMatch(/hunter2|"bob"/);
  });

  test.each(['ann', 'nobody'])(
    'allows ten guesses at %s, even when they come at once',
    async (name) => {
      const site = await createSite();
      await Promise.all([site.user('ann'), site.user('ben')]);
      const guesses = await Promise.all(
        Array.from({ length: 15 }, () => logIn(site.guest(), name, 'wrong')),
      );
      expect(guesses.filter(({ status }) => status === 429)).toHaveLength(5);
      expect(alertOf(await logIn(site.guest(), name))).toBe(
        'Too many attempts. Try again in 15 minutes.',
      );
      expect((await logIn(site.guest(), 'ben')).status).toBe(302);
    },
  );

  test('successful logins do not count against the limit', async () => {
    const site = await createSite();
    await site.user('ann');
    for (let turn = 0; turn < 12; turn++)
      expect((await logIn(site.guest(), 'ann')).status).toBe(302);
  });

  test('logging out and being disabled each end the session on the server', async () => {
    const site = await createSite();
    const [ann, copy, dan] = [await site.as('ann'), site.guest(), await site.as('dan')];
    copy.cookies.set('rubric_session', ann.cookies.get('rubric_session'));
    await ann.post('/logout');
    await site.rubric.users.update(await site.user('dan'), { disabled: true });
    expect([await isLoggedIn(copy), await isLoggedIn(dan)]).toEqual([false, false]);
    expect(alertOf(await logIn(site.guest(), 'dan'))).toBe('This account is disabled.');
  });

  test('login_method replaces the check of passwords, and a missing method lets no one in', async () => {
    const verify = (site, name, password) =>
      password === 'open sesame' ? site.users.byName(name) : undefined;
    const site = await createSite(
      withPlugin((plugin) => plugin.addLoginMethod('cave', { verify }), {
        config: { login_method: 'cave' },
      }),
    );
    await site.user('ann');
    expect((await logIn(site.guest(), 'ann')).status).toBe(403);
    expect((await logIn(site.guest(), 'ann', 'open sesame')).status).toBe(302);
    await site.command(['plugin', 'disable', 'probe']);
    await site.restart();
    expect((await logIn(site.guest(), 'ann')).status).toBe(403);
  });
});

describe('registration', () => {
  test('is closed until the owner opens it', async () => {
    const site = await createSite();
    expect((await site.guest().get('/newuser')).status).toBe(403);
    expect((await site.guest().post('/newuser', signUp('ann'))).status).toBe(403);
    expect(await site.rubric.users.count()).toBe(0);
  });

  test('mails a link that works once, by POST, and whose code is stored nowhere', async () => {
    const site = await createSite(OPEN);
    const ann = site.guest();
    await ann.post('/newuser', signUp('ann'));
    const path = await mailedPath(site);
    expect(path).toMatch(/^\/verify\/ann\/\w{40}$/);
    expect((await storedText(site)) + site.serverLog.join()).not.toContain(path.slice(-40));

    expect((await ann.get(path)).status).toBe(200);
    expect(alertOf(await logIn(ann, 'ann'))).toContain('Confirm your email address first.');
    expect((await ann.post(path)).location).toBe('/login');
    expect((await ann.post(path)).status).toBe(404);
    expect((await logIn(ann, 'ann')).status).toBe(302);
  });

  test('does not tell that a name or an address has an account, except in the mail', async () => {
    const site = await createSite(OPEN);
    await site.user('ann', { email: 'new@example.org' });
    const client = site.guest();
    const [taken, free] = [
      await client.post('/newuser', signUp('ANN')),
      await client.post('/newuser', signUp('ben')),
    ];
    expect([taken.status, taken.text]).toEqual([free.status, free.text]);
    expect((await sentMail(site)).map(({ text }) => text).join()).toContain(
      'The name “ANN” is not available.',
    );
  });

  test('skip_newuser_verification logs the new user in', async () => {
    const site = await createSite({
      config: { registration_closed: false, skip_newuser_verification: 1 },
    });
    const ann = site.guest();
    await ann.post('/newuser', signUp('ann'));
    expect([await isLoggedIn(ann), await site.mail()]).toEqual([true, []]);
  });

  test('names what is wrong, keeps what was typed, and is rate-limited', async () => {
    const site = await createSite(OPEN);
    const cases = [
      [{ username: '../x' }, 'A user name has'],
      [{ email: 'a@x.test\r\nBcc: b@x.test' }, 'is not an email address'],
      [{ email: 'a@x.test, b@x.test' }, 'is not an email address'],
      [twice('short'), 'A password has 8 to 1,024 characters.'],
      [{ password_2: 'something else' }, 'The two passwords differ.'],
    ];
    for (const [bad, message] of cases) {
      const page = await site.guest().post('/newuser', signUp('ann', bad));
      expect([page.status, alertOf(page), fieldOf(page, 'username')]).toEqual([
        400,
        expect.stringContaining(message),
        bad.username ?? 'ann',
      ]);
      expect(page.text).not.toContain(TEST_PASSWORD);
    }
    const statuses = [];
    for (let turn = 0; turn < 11; turn++)
      statuses.push((await site.guest().post('/newuser', signUp(`user${turn}`))).status);
    expect([statuses[0], statuses.at(-1)]).toEqual([200, 429]);
  });
});

describe('resetting a password', () => {
  test('leads to a form, works once, and ends every session', async () => {
    const site = await createSite();
    const [oldSession, visitor] = [await site.as('ann'), site.guest()];
    await visitor.post('/reset_password', { user: 'ANN@example.org' });
    const path = await mailedPath(site);
    expect((await visitor.post(path, twice('short'))).status).toBe(400);
    expect(await isLoggedIn(oldSession)).toBe(true);
    expect((await visitor.post(path, twice('a new password'))).location).toBe('/login');
    expect((await visitor.post(path, twice('another password'))).status).toBe(404);
    expect(await isLoggedIn(oldSession)).toBe(false);
    expect([
      (await logIn(site.guest(), 'ann')).status,
      (await logIn(site.guest(), 'ann', 'a new password')).status,
    ]).toEqual([403, 302]);
  });

  test('a link is for one user and one purpose, and expires', async () => {
    const site = await createSite();
    await Promise.all([site.user('ann'), site.user('ben')]);
    await site.guest().post('/reset_password', { user: 'ann' });
    const path = await mailedPath(site);
    const statusAt = async (each) => (await site.guest().get(each)).status;
    expect(
      await Promise.all(
        [path, path.replace('ann', 'ben'), path.replace('reset_password', 'verify')].map(statusAt),
      ),
    ).toEqual([200, 404, 404]);
    await site.rubric.db.rows(sql`update codes set expires = expires - 3601`);
    expect(await statusAt(path)).toBe(404);
  });

  test('answers alike for any name, and limits both mails and requests', async () => {
    const site = await createSite();
    await site.user('ann');
    const client = site.guest();
    const unknown = await client.post('/reset_password', { user: 'nobody' });
    for (let turn = 0; turn < 9; turn++)
      expect((await client.post('/reset_password', { user: 'ann' })).text).toBe(unknown.text);
    expect((await client.post('/reset_password', { user: 'ann' })).status).toBe(429);
    expect(await site.mail()).toHaveLength(3);
  });
});

describe('preferences', () => {
  test('language and time zone change without a password, and take effect', async () => {
    const site = await createSite({ files: { 'l10n/eo.json': '{"Preferences": "Agordoj"}' } });
    const ann = await site.as('ann', { role: 'admin', created: 0 });
    expect((await ann.post('/preferences', { time_zone: 'Mars/Olympus' })).status).toBe(400);
    await ann.post('/preferences', { time_zone: 'America/Lima' });
    expect(textOf((await ann.get('/admin/users')).text)).toContain('Dec 31, 1969');
    await ann.post('/preferences', { language: 'eo' });
    expect((await ann.get('/preferences')).text).toContain('<h1>Agordoj</h1>');
    expect(await site.user('ann')).toMatchObject({
      timeZone: 'America/Lima',
      email: 'ann@example.org',
    });
  });

  test('the address changes only with the current password', async () => {
    const site = await createSite();
    const ann = await site.as('ann');
    const change = (password) => ann.post('/preferences', { email: 'new@example.org', password });
    expect([(await change('')).status, (await change('wrong')).status]).toEqual([400, 403]);
    expect(fieldOf(await change('wrong'), 'email')).toBe('new@example.org');
    expect((await site.user('ann')).email).toBe('ann@example.org');
    await change(TEST_PASSWORD);
    expect((await site.user('ann')).email).toBe('new@example.org');
  });
});
