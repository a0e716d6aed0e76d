import { alertOf, fieldOf, linksOf, textOf } from '../../support/markup.ts';
import { addEntry, listing, sitesForEachTest, titlesAt, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();
const LINK = 'http://example.org/a';

async function start(options) {
  const site = await createSite(options);
  const ann = await site.as('ann');
  return { site, ann, mine: async () => (await listing(ann, '/~ann')).entries };
}

test('a post is stored with its link canonical, and leads to the user’s entries', async () => {
  const { ann, mine } = await start();
  const fields = {
    uri: 'HTTP://Example.org:80',
    title: ' A\ntitle ',
    description: 'd',
    tags: 'a, rating:5',
    body: 'x\r\ny',
  };
  expect((await ann.post('/post', { ...fields, submit: 'save' })).location).toBe(
    '/entries/user/ann',
  );
  expect(await mine()).toMatchObject([
    {
      uri: 'http://example.org/',
      title: 'A title',
      body: 'x\r\ny',
      tags: { a: null, rating: '5' },
    },
  ]);
});

test('a host name without a scheme is taken as https', async () => {
  const { ann, mine } = await start();
  await ann.post('/post', { uri: 'example.org/x', title: 't' });
  expect((await mine())[0].uri).toBe('https://example.org/x');
});

test('the bookmarklet fills the form in, or opens the entry that has the link', async () => {
  const { site, ann } = await start();
  const path = `/post?uri=${LINK}&title=From+the+page&when_done=close`;
  const blank = await ann.get(path);
  expect(['uri', 'title', 'when_done', 'entryid'].map((name) => fieldOf(blank, name))).toEqual([
    LINK,
    'From the page',
    'close',
    '',
  ]);

  const entry = await addEntry(site, 'ann', {
    uri: LINK,
    title: 'Saved',
    tags: 'a "b c" @private',
  });
  const filled = await ann.get(path);
  expect(['title', 'tags', 'entryid'].map((name) => fieldOf(filled, name))).toEqual([
    'Saved',
    'a "b c"',
    String(entry.id),
  ]);
  expect(filled.text).toMatch(/name="private"[^>]* checked/);
});

test('when_done and then_goto choose what follows a save', async () => {
  const { ann } = await start();
  const after = (fields) => ann.post('/post', { uri: LINK, title: 't', ...fields });
  expect((await after({ when_done: 'entry' })).location).toBe('/entry/1');
  expect((await after({ when_done: 'go_back' })).location).toBe(LINK);
  expect((await after({ when_done: 'close' })).text).toContain('/static/rubric/close-window.js');
  expect((await after({ then_goto: '/tag_cloud' })).location).toBe('/tag_cloud');
  expect((await after({ then_goto: 'https://evil.test/' })).location).toBe('/entries/user/ann');
});

test('posting a link again updates its entry, and loses neither its date, its text nor its privacy', async () => {
  const { site, ann, mine } = await start();
  await addEntry(site, 'ann', { uri: LINK, body: 'Notes', tags: 'old @private', created: 1000 });
  await ann.post('/post', { uri: LINK, title: 'New', tags: 'new', body: '' });
  expect(await mine()).toMatchObject([
    { title: 'New', body: 'Notes', created: '1970-01-01T00:16:40Z' },
  ]);
  expect((await mine())[0].tags).toEqual({ new: null, '@private': null });
});

test('one_entry_per_link can be turned off', async () => {
  const { ann, mine } = await start({ config: { one_entry_per_link: false } });
  await ann.post('/post', { uri: LINK, title: 'One' });
  await ann.post('/post', { uri: LINK, title: 'Two' });
  expect(await mine()).toHaveLength(2);
});

test('an edit cannot give an entry the link of another', async () => {
  const { site, ann } = await start();
  await addEntry(site, 'ann', { uri: LINK, title: 'First' });
  const second = await addEntry(site, 'ann', { title: 'Second' });
  const refused = await ann.post(`/edit/${second.id}`, { uri: LINK });
  expect([refused.status, alertOf(refused)]).toEqual([
    409,
    'You already have this link, as “First”.',
  ]);
});

test('the form’s own controls set and clear @private and @markup', async () => {
  const { ann, mine } = await start();
  await ann.post('/post', { title: 't', tags: 'a', private: '1', markup: 'markdown', body: '*x*' });
  expect((await mine())[0].tags).toEqual({ a: null, '@private': null, '@markup': 'markdown' });
  await ann.post('/post', { entryid: 1, tags: 'a', markup: 'text' });
  expect((await mine())[0]).toMatchObject({ title: 't', body: '*x*' });
  expect((await mine())[0].tags).toEqual({ a: null });
});

test('another user’s entry can be copied, without its system tags', async () => {
  const { site, ann } = await start();
  const entry = await addEntry(site, 'ben', { uri: LINK, title: 'Good', tags: 'a @unread' });
  const copyLink = linksOf(await ann.get('/')).find((href) => href.includes('copy'));
  const form = await ann.get(copyLink);
  expect(['uri', 'title', 'tags', 'entryid'].map((name) => fieldOf(form, name))).toEqual([
    LINK,
    'Good',
    'a',
    '',
  ]);
  await ann.post('/post', { uri: LINK, title: 'Mine' });
  expect(textOf((await site.guest().get(`/entry/${entry.id}`)).text)).toContain(
    'Also saved by ann Mine',
  );
});

test.each([
  [{ title: '' }, 'An entry needs a title.'],
  [{ uri: 'gopher://x/' }, 'A link must start with one of: http: https: ftp: mailto:'],
  [{ uri: 'http://' }, 'The link has no valid host name.'],
  [{ tags: 'a a:1' }, 'The tag “a” is given twice, with different values.'],
  [{ tags: 'x'.repeat(256) }, `The tag “${'x'.repeat(20)}…” is longer than 255 characters.`],
  [{ title: 'x'.repeat(2001) }, 'The title is longer than 2,000 characters.'],
  [{ description: 'x'.repeat(20_001) }, 'The description is longer than 20,000 characters.'],
  [{ body: 'x'.repeat(1_000_001) }, 'The body is longer than 1,000,000 characters.'],
])('a refused form names the cause and keeps what was typed (%#)', async (bad, message) => {
  const { ann, mine } = await start();
  const typed = {
    uri: LINK,
    title: '"<t>"',
    description: 'd',
    tags: 'a',
    body: '\n</textarea>',
    ...bad,
  };
  const page = await ann.post('/post', { ...typed, private: '1' });
  expect([page.status, alertOf(page)]).toEqual([400, message]);
  for (const [name, value] of Object.entries(typed)) expect(fieldOf(page, name)).toBe(value);
  expect(page.text).toMatch(/name="private"[^>]* checked/);
  expect(await mine()).toEqual([]);
});

test('invalid UTF-8 is refused, and the other fields are kept', async () => {
  const { ann } = await start();
  const body = `magic_token=${await ann.magicToken()}&title=caf%E9&body=Kept`;
  const page = await ann.post('/post', {}, { body });
  expect([page.status, alertOf(page), fieldOf(page, 'body')]).toEqual([
    400,
    'The field “title” is not valid UTF-8 text.',
    'Kept',
  ]);
});

test('a form that outlasted its token or its session loses nothing', async () => {
  const { site, ann } = await start();
  const expired = await ann.post('/post', {
    magic_token: 'old',
    title: 't',
    body: 'An hour’s work',
  });
  expect([expired.status, fieldOf(expired, 'body')]).toEqual([403, 'An hour’s work']);
  const loggedOut = await site.guest().post('/post', { title: 't', body: 'An hour’s work' });
  expect([loggedOut.status, loggedOut.text.includes('An hour’s work')]).toEqual([403, true]);
});

test('a reader may not post', async () => {
  const site = await createSite();
  expect(
    (await (await site.as('rae', { role: 'reader' })).post('/post', { title: 't' })).status,
  ).toBe(403);
});

test('allowed_schemes widens or narrows the links, but never to ones that run code', async () => {
  const { ann } = await start({ config: { allowed_schemes: ['gemini'] } });
  expect((await ann.post('/post', { title: 't', uri: 'gemini://x.test/' })).status).toBe(302);
  expect((await ann.post('/post', { title: 't', uri: LINK })).status).toBe(400);
  await expect(createSite({ config: { allowed_schemes: ['JavaScript'] } })).rejects.toThrow(
    'allowed_schemes',
  );
});

test('private_tag hides entries, old ones too, and changing it back publishes nothing', async () => {
  const { site } = await start();
  await addEntry(site, 'ann', { title: 'Old', tags: 'Secret' });
  site.configure({ private_tag: 'secret' });
  await site.restart();
  await addEntry(site, 'ann', { title: 'New', tags: 'secret' });
  expect(await titlesAt(site.guest(), '/')).toEqual([]);
  site.configure({});
  await site.restart();
  expect(await titlesAt(site.guest(), '/')).toEqual([]);
  expect(await titlesAt(await site.as('ann'), '/')).toEqual(['New', 'Old']);
});

test('a plugin’s veto reaches the form, and its changes are validated and saved', async () => {
  const { ann, mine } = await start(
    withPlugin((plugin) => {
      plugin.addCallback('pre_save.entry', 5, (callback, { object, previous }) => {
        if (previous?.title === 'Locked')
          return callback.error('“[_1]” is locked.', previous.title);
        object.tags.push({ name: 'seen', value: null });
      });
    }),
  );
  await ann.post('/post', { title: 'Locked' });
  const edit = await ann.post('/post', { entryid: 1, title: 'Changed' });
  expect([edit.status, alertOf(edit), fieldOf(edit, 'title')]).toEqual([
    400,
    '“Locked” is locked.',
    'Changed',
  ]);
  expect(alertOf(await ann.post('/delete/1'))).toBe('“Locked” is locked.');
  expect(await mine()).toMatchObject([{ title: 'Locked', tags: { seen: null } }]);
});

test('removing a user removes their entries, and the next entry of a link becomes its first', async () => {
  const { site } = await start();
  await addEntry(site, 'ann', { uri: LINK, title: 'First' });
  await addEntry(site, 'ben', { uri: LINK, title: 'Second' });
  expect((await site.command(['user', 'remove', 'ann'])).code).toBe(0);
  expect(await listing(site.guest(), '/')).toMatchObject({
    count: 1,
    entries: [{ title: 'Second' }],
  });
});

test('a user whose entries are out of reach is not removed', async () => {
  const { site } = await start();
  await addEntry(site, 'ann', {});
  await site.command(['plugin', 'disable', 'rubric']);
  const { code, stderr } = await site.command(['user', 'remove', 'ann']);
  expect([code, stderr]).toEqual([1, expect.stringContaining('owns data of a plugin that is off')]);
});
