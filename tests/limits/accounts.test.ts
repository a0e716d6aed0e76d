import { DAY, failed } from 'rubric-cms';
import { createTestSite, TEST_PASSWORD } from 'rubric-cms/testing';
import { clockForEachTest } from '../plugins/rubric/clock.ts';
import { alertOf } from '../support/markup.ts';
import { expectLimit, figuresOf, letters, limitOf, numbered } from './table.ts';

const passDays = clockForEachTest();

let site;
beforeAll(async () => {
  const config = { registration_closed: false, trusted_proxies: ['loopback'] };
  site = await createTestSite({ config });
});
afterAll(() => site.close());

let users = 0;
const addUser = ({ password = TEST_PASSWORD, ...fields }) =>
  site.rubric.run(() =>
    site.rubric.users.add({ name: `user${++users}`, email: 'a@x.test', ...fields }, { password }),
  );

test('a name and an address have a length', async () => {
  await expectLimit('User name', (length) => addUser({ name: letters(length) }));
  const withEmail = (length) => addUser({ email: '@x.test'.padStart(length, 'x') });
  await expectLimit('Email address', withEmail, 'is not an email address');
});

test('a password has a least and a greatest length', async () => {
  const [least, most] = figuresOf('Password');
  const refusals = [];
  for (const length of [least - 1, least, most, most + 1]) {
    refusals.push(failed(await addUser({ password: letters(length) })));
  }
  expect(refusals).toEqual([true, false, false, true]);
});

test('tokens are counted, and the earlier ones go on working', async () => {
  const { apiTokens } = site.rubric;
  const [ann, ben] = [await site.user('ann'), await site.user('ben')];
  await expectLimit('Name of an API token', (length) => apiTokens.issue(ben, letters(length)));

  const limit = limitOf('API tokens of a user');
  const tokens = [];
  for (const name of numbered(limit + 1)) tokens.push(await apiTokens.issue(ann, name));
  expect(tokens.findIndex(failed)).toBe(limit);
  expect(tokens[limit].message).toContain(`at most ${limit} tokens`);
  expect(await apiTokens.userOf(tokens[0])).toMatchObject({ name: 'ann' });
});

describe('rates', () => {
  let post;
  beforeAll(async () => {
    const client = site.guest();
    const magic_token = await client.magicToken();
    post = (path, host, fields) =>
      client.post(
        path,
        { ...fields, magic_token },
        { headers: { 'x-forwarded-for': `192.0.2.${host}` } },
      );
  });
  const guess = (host, user) => post('/login', host, { user, password: 'wrong' });
  const passwords = { password_1: TEST_PASSWORD, password_2: TEST_PASSWORD };
  const register = (turn) =>
    post('/newuser', 203, { username: `new${turn}`, email: `new${turn}@x.test`, ...passwords });

  test.each([
    ['Failed logins for one name from one address', 403, () => guess(201, 'cy')],
    ['Failed logins from one address', 403, (turn) => guess(202, `name${turn}`)],
    ['Failed logins for one name', 403, (turn) => guess(turn, 'dan')],
    ['Registrations from one address', 200, register],
    ['Password resets from one address', 200, () => post('/reset_password', 204, { user: 'no' })],
  ])('%s', async (name, usualStatus, attempt) => {
    const [limit, seconds] = figuresOf(name);
    passDays(0);
    for (let turn = 0; turn < limit; turn++) expect((await attempt(turn)).status).toBe(usualStatus);
    const refused = await attempt(limit);
    expect([refused.status, alertOf(refused)]).toEqual([
      429,
      `Too many attempts. Try again in ${seconds / 60} minutes.`,
    ]);
    passDays((seconds + 1) / DAY);
    expect((await attempt(limit)).status).toBe(usualStatus);
  });

  test('one account gets only a few reset mails', async () => {
    const [limit, seconds] = figuresOf('Reset mails to one account');
    await site.user('eve');
    const mailsAfterAsking = async (host) => {
      await post('/reset_password', host, { user: 'eve' });
      return (await site.mail()).filter((mail) => mail.includes('eve@example.org')).length;
    };
    passDays(0);
    for (let turn = 1; turn <= limit; turn++) expect(await mailsAfterAsking(turn)).toBe(turn);
    passDays((seconds - 2) / DAY);
    expect(await mailsAfterAsking(100)).toBe(limit);
    passDays(4 / DAY);
    expect(await mailsAfterAsking(101)).toBe(limit + 1);
  });
});

test.each([
  ['Life of a reset link', 'reset'],
  ['Life of the setup link', 'setup'],
  ['Life of a confirmation link', 'verify'],
  ["Life of a link to the log's feed", 'log_feed'],
])('%s', async (name, purpose) => {
  const { codes } = site.rubric;
  const user = await site.user('fay');
  passDays(0);
  const code = await codes.issue(purpose, user);
  passDays((limitOf(name) - 2) / DAY);
  expect(await codes.isValid(purpose, user, code)).toBe(true);
  passDays(4 / DAY);
  expect(await codes.isValid(purpose, user, code)).toBe(false);
});
