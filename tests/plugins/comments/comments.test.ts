import { DAY, sql } from 'rubric-cms';
import { Comments } from 'rubric-cms/plugins/comments';
import { createTestSite } from 'rubric-cms/testing';
import { sentMail } from '../../support/mail.ts';
import { alertOf, fieldOf } from '../../support/markup.ts';
import { withPlugin } from '../../support/sites.ts';
import { addBlog } from '../weblog/blogging.ts';

let site;
beforeAll(async () => {
  const setup = (plugin) => {
    for (const where of ['list_comments', 'list_commenter'])
      plugin.addPluginAction({ where, label: 'Count', link: '/count' });
  };
  site = await createTestSite(withPlugin(setup, { config: { trusted_proxies: ['127.0.0.1'] } }));
});
afterAll(() => site.close());

let visitors = 0;

async function openBlog(slug, settings = {}) {
  const weblog = await addBlog(site, slug, { settings: { comments_open: true, ...settings } });
  const { client, path, post, files } = weblog;
  const { id } = (await post({ title: 'Tides' })).entry;
  const idsAt = async (page) =>
    [...(await client.get(path + page)).text.matchAll(/name="id" value="(\d+)"/g)].map(
      (match) => match[1],
    );
  return {
    ...weblog,
    idsAt,
    idsOf: (status) => idsAt(`/comments?show=${status}`),
    page: async () => (await files())['2007/01/tides.html'],
    act: (_type, action_name, ids, by = client) =>
      by.post('/itemset_action', { _type, action_name, id: ids }),
    comment(fields, { on = id, ip = `192.0.2.${++visitors}` } = {}) {
      const form = { author: 'Ben', text: 'Lovely', magic_token: undefined, ...fields };
      return site.guest().post(`${path}/comment/${on}`, form, {
        headers: { 'x-forwarded-for': ip, origin: 'https://blog.test' },
      });
    },
  };
}

test('comments are off until a blog turns them on, and never reach a hidden or closed post', async () => {
  const closed = await openBlog('closed', { comments_open: undefined });
  expect([(await closed.comment()).status, (await closed.page()).includes('<form')]).toEqual([
    403,
    false,
  ]);
  const { comment, post } = await openBlog('open');
  const statusOn = async ({ entry }) => (await comment({}, { on: entry.id })).status;
  expect(await statusOn(await post({ title: 'Quiet', allowComments: false }))).toBe(403);
  expect(await statusOn(await post({ title: 'Draft', status: 'draft' }))).toBe(404);
  expect(await statusOn(await closed.post({ title: 'Elsewhere' }))).toBe(404);
});

test('a comment waits, its post’s author is told, and it is on the page only while it is approved', async () => {
  const { comment, page, idsOf, act } = await openBlog('ann');
  const sent = await comment({
    author: '<i>Ben',
    text: 'So <b>true',
    email: 'ben@example.org',
    url: 'ben.test',
  });
  expect((await site.guest().get(sent.location)).text).toContain('once it is approved');
  expect(await page()).not.toContain('true');
  const mail = (await sentMail(site)).at(-1);
  expect([mail.to.text, mail.subject]).toEqual(['ann@example.org', '<i>Ben commented on “Tides”']);

  const ids = await idsOf('pending');
  expect((await act('comment', 'approved', ids, await site.as('stranger'))).status).toBe(400);
  await act('comment', 'approved', ids);
  expect(await page()).toMatch(
    /href="https:\/\/ben.test" rel="nofollow.*&lt;i&gt;Ben.*So &lt;b&gt;true/s,
  );
  expect(await page()).not.toContain('ben@example.org');
  await act('comment', 'delete', ids);
  expect([(await page()).includes('true'), await idsOf('approved')]).toEqual([false, []]);
});

test('a refused comment comes back with what was typed, and one address may send only a few', async () => {
  const { comment } = await openBlog('strict');
  for (const fault of [{ author: ' ' }, { email: 'no' }, { url: 'javascript:x' }]) {
    const refused = await comment(fault);
    expect([refused.status, fieldOf(refused, 'text')]).toEqual([400, 'Lovely']);
  }
  const flood = () => comment({}, { ip: '198.51.100.1' });
  for (let count = 0; count < 5; count++) expect((await flood()).status).toBe(303);
  const limited = await flood();
  expect([limited.status, fieldOf(limited, 'text')]).toEqual([429, 'Lovely']);
  expect(alertOf(limited)).toContain('Too many attempts');
});

test.each([
  ['plain words', { text: 'Ask a specialist: http://a.test and https://www.b.test' }, 'approved'],
  ['a link too many', { text: 'http://a.test '.repeat(3) }, 'pending'],
  ['many links', { text: 'http://a.test '.repeat(5) }, 'junk'],
  ['a junk word', { text: 'Cheap CIÁLIS!' }, 'junk'],
  ['a junk word without spaces', { text: '今すぐ激安です' }, 'junk'],
  ['the honeypot filled in', { homepage: 'x' }, 'junk'],
])('without moderation, a comment with %s is judged', async (name, fields, status) => {
  const settings = {
    comments_moderate: false,
    comments_notify: false,
    comments_junk_words: ['cialis', '激安'],
  };
  const { comment, idsOf } = await openBlog(name.replaceAll(' ', '-'), settings);
  await comment(fields);
  expect(await idsOf(status)).toHaveLength(1);
});

test('a trusted commenter is published at once, and a banned one is junk, which expires', async () => {
  const { comment, idsAt, idsOf, act, page, call, client, path } = await openBlog('known');
  await comment({ email: 'Cy@example.org' });
  const commenters = await idsAt('/commenters');
  expect((await act('commenter', 'trusted', commenters, await site.as('stranger'))).status).toBe(
    400,
  );
  await act('commenter', 'trusted', commenters);
  await comment({ email: 'cy@example.org', text: 'Again' });
  expect(await page()).toContain('Again');
  await act('commenter', 'banned', commenters);
  await comment({ email: 'cy@example.org' });
  expect((await client.get(`${path}/comments?show=junk`)).text).toMatch(
    /known_commenters \(-10\).*\/count\?from&#x3D;list_comments/s,
  );
  expect((await client.get(`${path}/commenters`)).text).toContain('list_commenter">Count');

  const junkAfter = async (days) => {
    await site.rubric.db.rows(sql`update comments set judged = judged - ${days * DAY}`);
    await call(Comments, (comments) => comments.expireJunk());
    return (await idsOf('junk')).length;
  };
  expect([await junkAfter(13), await junkAfter(2), (await idsOf('pending')).length]).toEqual([
    1, 0, 1,
  ]);
});

test('an action on all results takes the whole list as it was shown, and only for its moderator', async () => {
  const { comment, client, path, idsOf } = await openBlog('flooded', { comments_notify: false });
  for (const fields of [{}, {}, { text: 'Unseen' }, { homepage: 'x' }]) await comment(fields);
  const { text } = await client.get(`${path}/comments?show=pending`);
  expect(text).not.toContain('<option value="pending">');
  await site.rubric.db.rows(
    sql`update comments set created = created + ${DAY} where text = 'Unseen'`,
  );

  const [, all_results] = /name="all_results" value="([^"]+)"/.exec(text);
  const form = { _type: 'comment', action_name: 'approved', all_results };
  expect((await (await site.as('stranger')).post('/itemset_action', form)).status).toBe(400);
  await client.post('/itemset_action', form);
  const lists = await Promise.all(['approved', 'pending', 'junk'].map(idsOf));
  expect(lists.map((ids) => ids.length)).toEqual([2, 1, 1]);
});
