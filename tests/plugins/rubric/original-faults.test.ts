// The faults of the Perl Rubric, under the numbers that docs/perl-rubric.md gives them.

import { sql } from 'rubric-cms';
import { TEST_PASSWORD } from 'rubric-cms/testing';
import { mailedPath } from '../../support/mail.ts';
import { fieldOf, linksOf, parseXml, textOf, textsIn } from '../../support/markup.ts';
import { addEntry, createPerlRubricSite, listing, titlesAt } from '../../support/sites.ts';

let site;
let guest;
let bob;
beforeAll(async () => {
  site = await createPerlRubricSite({ config: { registration_closed: false } });
  guest = site.guest();
  bob = await site.as('bob');
});
afterAll(() => site.close());

const idsAt = async (path, client = guest) =>
  (await listing(client, path)).entries.map((entry) => entry.id);
const entryAt = async (id, client = guest) => (await listing(client, `/entry/${id}`)).entries[0];

describe('security and privacy', () => {
  test('1: posting another user’s entryid changes nothing', async () => {
    expect((await bob.post('/post', { entryid: 1, title: 'Mine now' })).status).toBe(403);
    expect((await bob.post('/post', { entryid: 6, title: 'Mine now' })).status).toBe(404);
    expect((await bob.post('/delete/1')).status).toBe(403);
    expect((await entryAt(1)).title).toBe('A gentle start with Perl');
    expect((await entryAt(6, await site.as('alice'))).title).toBe('Leap day diary');
  });

  test.each(['title', 'bogus', 'id;drop%20table%20entries'])(
    '2: order_by=%s falls back',
    async (order) => {
      expect(await idsAt(`/entries?order_by=${order}`)).toEqual(await idsAt('/entries'));
    },
  );

  test('3: stored HTML stays text, and javascript: links are refused', async () => {
    const attack = '</title><script>alert(1)</script><MT_TRANS phrase="Log in">{{author_name}}';
    const entry = await addEntry(site, 'eve', {
      title: attack,
      description: attack,
      body: attack,
      tags: '<script>',
    });
    for (const path of ['/~eve?long_form=1', `/entry/${entry.id}`, '/calendar']) {
      const { text } = await guest.get(path);
      expect(text).not.toContain('<script>');
      expect(textOf(text)).toContain(attack);
    }
    for (const uri of [
      'javascript:alert(1)',
      ' JavaScript:alert(1)',
      'java\tscript:alert(1)',
      'data:text/html,x',
    ]) {
      expect((await bob.post('/post', { title: 'x', uri })).status).toBe(400);
    }
  });

  test('4: private entries add no tag and no count', async () => {
    const ann = await addEntry(site, 'ann', { uri: 'http://four.test/', tags: 'four' });
    await addEntry(site, 'eve', { uri: 'http://four.test/', tags: '@private four unseen' });
    for (const path of ['/tag_cloud', '/~eve', '/tag/four', '/post?uri=http://four.test/']) {
      expect((await bob.get(path)).text).not.toContain('unseen');
    }
    expect((await bob.get(`/entry/${ann.id}`)).text).not.toContain('saved 2 times');
    expect((await (await site.as('eve')).get(`/entry/${ann.id}`)).text).toContain('saved 2 times');
  });

  test('5: GET changes nothing, forms need their token, and then_goto stays on the site', async () => {
    const magic_token = await bob.magicToken();
    const before = await listing(bob, '/~bob');
    await bob.get(`/post?title=x&submit=1&magic_token=${magic_token}`);
    await bob.get(`/delete/2?magic_token=${magic_token}`);
    await bob.get('/logout');
    expect((await bob.post('/delete/2', { magic_token: undefined })).status).toBe(403);
    expect(await listing(bob, '/~bob')).toEqual(before);

    const visitor = site.guest();
    await visitor.get('/login?user=bob&password=bob-secret-1');
    expect((await visitor.get('/preferences')).status).toBe(302);
    const login = { user: 'bob', password: 'bob-secret-1', then_goto: '//evil.test/' };
    expect((await visitor.post('/login', login)).location).toBe('/');
  });

  test('6: passwords are strong hashes, must be given twice, and end old sessions', async () => {
    const hashes = await site.rubric.db.rows(sql`select hash from passwords`);
    expect(hashes.filter(({ hash }) => !/^scrypt(-md5)?\$/.test(hash))).toEqual([]);
    const form = {
      username: 'new',
      email: 'new@example.org',
      password_1: 'long enough',
      password_2: 'long enough',
    };
    expect(
      (await site.guest().post('/newuser', { ...form, password_1: '', password_2: '' })).status,
    ).toBe(400);
    expect((await site.guest().post('/newuser', { ...form, username: '' })).status).toBe(400);

    const [here, elsewhere] = [await site.as('six'), await site.as('six')];
    const change = { password: TEST_PASSWORD, password_1: 'a new password' };
    expect((await here.post('/preferences', change)).status).toBe(400);
    expect(
      (await here.post('/preferences', { ...change, password_2: 'a new password' })).status,
    ).toBe(302);
    expect((await elsewhere.get('/preferences')).status).toBe(302);
    expect((await here.get('/preferences')).status).toBe(200);
  });
});

describe('crashes', () => {
  test('7: impossible dates are named as invalid', async () => {
    for (const date of ['2005-13', '2005-00', '2005-02-29', '2005-03-15T24']) {
      const { status, text } = await guest.get(`/entries/created_on/${date}`);
      expect([status, textOf(text)]).toEqual([
        200,
        expect.stringContaining(`not valid: created_on/${date}`),
      ]);
    }
    expect((await guest.get('/calendar/2005/13')).status).toBe(404);
  });

  test('8: per_page=abc falls back', async () => {
    expect((await listing(site.guest(), '/entries?per_page=abc')).per_page).toBe(25);
  });

  test('9: every format has an answer on every page', async () => {
    expect(await guest.get('/tag/nosuchtag?format=txt')).toMatchObject({ status: 200, text: '' });
    for (const format of ['rss', 'txt', 'api']) {
      expect((await guest.get(`/entry/1?format=${format}`)).text).toContain(
        'A gentle start with Perl',
      );
      expect((await guest.get(`/tag_cloud?format=${format}`)).status).toBe(400);
    }
    const unknown = await guest.get('/entries?format=pdf');
    expect([unknown.status, textOf(unknown.text)]).toEqual([
      400,
      expect.stringContaining('no format “pdf”'),
    ]);
  });

  test('10: an unknown @markup is shown as plain text', async () => {
    const entry = await addEntry(site, 'ten', { body: 'a < b', tags: '@markup:textile' });
    expect((await guest.get(`/entry/${entry.id}`)).text).toContain('<p>a &lt; b</p>');
    expect(textsIn((await guest.get('/~ten?format=rss')).text, 'description')).toContain(
      '<p>a &lt; b</p>',
    );
  });

  test('11: /link finds a link by md5, uri or url', async () => {
    for (const query of [
      'md5=8442d08d045d169d2c9fe0a2a30aa111',
      'uri=http://example.com/perl/intro',
      'url=HTTP://example.com/perl/intro',
    ]) {
      expect(await idsAt(`/link?${query}`)).toEqual([20, 5, 1]);
    }
  });

  test.each(['9999', 'abc', '-1'])(
    '12: entryid=%s is not found, and the text is kept',
    async (entryid) => {
      const { status, text } = await bob.post('/post', { entryid, title: 'Worth keeping' });
      expect([status, text.includes('Worth keeping')]).toEqual([404, true]);
    },
  );
});

describe('wrong results', () => {
  test('13: a non-ASCII tag is found, and survives an edit and an export', async () => {
    const tags = fieldOf(await bob.get('/edit/12'), 'tags');
    await bob.post('/post', { entryid: 12, tags });
    expect(await idsAt('/tag/caf%C3%A9')).toEqual([12]);
    const { entries } = JSON.parse((await site.command(['export', '--user', 'bob'])).stdout);
    expect(entries.find(({ id }) => id === 12).tags).toEqual({ café: null, travel: null });
  });

  test('14: % and _ are ordinary characters', async () => {
    expect(await idsAt('/entries?like=50%25')).toEqual([9]);
    expect(await idsAt('/entries?q=snake_case')).toEqual([10]);
  });

  test('15: a space, a T or nothing may stand before the hour', async () => {
    for (const separator of ['%20', 'T', '']) {
      expect(await idsAt(`/entries/created_on/2005-03-15${separator}14:30`)).toEqual([29]);
    }
  });

  test('16: 0 is a title, a body and a tag like any other', async () => {
    const zed = await site.as('zed');
    await zed.post('/post', { title: '0', body: '0', tags: '0', description: '0' });
    const { entries } = await listing(guest, '/~zed/0?like=0');
    expect(entries).toMatchObject([{ title: '0', body: '0', description: '0', tags: { 0: null } }]);
  });

  test('17: like without a value searches for nothing', async () => {
    expect(await idsAt('/entries/like')).toEqual(await idsAt('/entries'));
  });

  test('18: a negative page is the first', async () => {
    expect(await listing(guest, '/entries?page=-1')).toEqual(await listing(guest, '/entries'));
  });

  test('19: a private first entry does not hide later public ones', async () => {
    expect(await idsAt('/?per_page=100', site.guest())).toContain(17);
  });

  test('20: RSS times are UTC', async () => {
    expect(textsIn((await guest.get('/entry/3?format=rss')).text, 'dc:date')).toEqual([
      '2004-02-01T00:00:00Z',
    ]);
  });

  test('21: the api format has right times and is well formed', async () => {
    const entry = async (id) =>
      parseXml((await guest.get(`/entry/${id}?format=api`)).text).find(
        ({ name }) => name === 'entry',
      );
    expect((await entry(28)).attributes.created).toBe('2005-03-15T14:29:59Z');
    expect(await entry(13)).toMatchObject({
      text: 'Bowline & friends',
      attributes: { description: 'Bowline & friends' },
    });
  });

  test.each(['txt', 'api'])('22: %s is sent as UTF-8', async (format) => {
    const { headers, text } = await guest.get(`/entry/7?format=${format}`);
    expect(headers['content-type']).toMatch(/charset=utf-8$/);
    expect(text).toContain('東京の散歩道');
  });

  test('23: the calendar’s month starts at midnight', async () => {
    const days = async (month) => (await listing(guest, `/calendar/2005/${month}`)).days;
    expect((await days('02')).at(-1)).toMatchObject({ date: '2005-02-28', entries: [{ id: 22 }] });
    expect((await days('03'))[0]).toMatchObject({ date: '2005-03-01', entries: [{ id: 23 }] });
  });

  test('24: the preferences form names its password fields', async () => {
    const names = [
      ...(await bob.get('/preferences')).text.matchAll(/name="(\w*)" type="password"/g),
    ];
    expect(names.map((match) => match[1]).sort()).toEqual(['password', 'password_1', 'password_2']);
  });

  test('25: a name with a dot can register, verify and log in', async () => {
    const visitor = site.guest();
    const passwords = { password_1: 'long enough', password_2: 'long enough' };
    await visitor.post('/newuser', { username: 'j.doe', email: 'j@example.org', ...passwords });
    await visitor.post(await mailedPath(site));
    expect((await visitor.post('/login', { user: 'j.doe', password: 'long enough' })).status).toBe(
      302,
    );
  });

  test('26: page links keep the search', async () => {
    const page = await site.guest().get('/entries?like=perl&per_page=2&page=2');
    expect(linksOf(page, /<a [^>]*rel="(prev|next)"[^>]*>/g)).toEqual([
      '/entries?like=perl&per_page=2',
      '/entries?like=perl&per_page=2&page=3',
    ]);
  });

  test('27: deleting leads to the user’s own list', async () => {
    const entry = await addEntry(site, 'bob', { title: 'Fleeting' });
    expect((await bob.post(`/delete/${entry.id}`)).location).toBe('/entries/user/bob');
    expect(await titlesAt(bob, '/~bob')).not.toContain('Fleeting');
  });

  test('28: a deleted entry leaves no link, tag, text or count behind', async () => {
    const tables = ['entries', 'entry_tags', 'entry_texts', 'entry_counts'];
    const contents = () =>
      Promise.all(
        tables.map((table) =>
          site.rubric.db.rows(sql`select * from ${sql.table(table)} order by 1, 2, 3, 4`),
        ),
      );
    const before = await contents();
    const entry = await addEntry(site, 'bob', { uri: 'http://orphan.test/', tags: 'orphan perl' });
    await bob.post(`/delete/${entry.id}`);
    await bob.post('/trash/remove', { id: entry.id });
    expect(await contents()).toEqual(before);
  });
});
