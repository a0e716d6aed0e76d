// Unicode's normalisation sorts a run of marks in quadratic time, and whatever is compared is normalised.

import { foldAccents, foldCase } from 'rubric-cms';
import { createTestSite } from 'rubric-cms/testing';
import { multipart, sharedSite } from '../plugins/transfer/importing.ts';
import { longRuns } from './mutations.ts';

const { importText } = sharedSite();

test('any run of marks is folded', () => {
  const pairs = ['\u0301\u0316', '\u0e48\u0e38', '\u0301\uff9e', '\u0e48\u034f\u0e38'];
  for (const text of longRuns(['A…'], pairs, 1_000_000)) expect(foldAccents(text)[0]).toBe('a');
  expect(foldCase(`E${'\u0316'.repeat(29)}\u0301`)).toBe(`é${'\u0316'.repeat(29)}`);
});

test('a run of marks in a column of flags is imported', async () => {
  const [marks] = longRuns(['a…'], ['\u0301\u0316'], 900_000);
  const { entries } = await importText(`url,unread\nhttps://example.org/,${marks}\n`);
  expect(entries).toHaveLength(1);
});

test('a run of marks in a form is answered', async () => {
  const site = await createTestSite({ config: { registration_closed: false } });
  const [guest, ann] = [site.guest(), await site.as('ann')];
  const [marks] = longRuns(['a…'], ['\u0301\u0316'], 900_000);
  const statusOf = async (client, path, fields) => {
    const form = await multipart({ ...fields, magic_token: await client.magicToken() });
    return (await client.send(path, form)).status;
  };
  const newUser = { email: 'a@x.test', password_1: 'long enough', password_2: 'long enough' };
  const statuses = [
    await statusOf(guest, '/login', { user: marks, password: 'wrong' }),
    await statusOf(guest, '/login', { user: 'ann', password: marks }),
    await statusOf(guest, '/newuser', { ...newUser, username: marks }),
    await statusOf(ann, '/post', { title: 'T', tags: marks }),
    await statusOf(ann, '/post', { title: 'T', body: marks }),
  ];
  await site.close();
  expect(statuses).toEqual([403, 403, 400, 400, 302]);
});
